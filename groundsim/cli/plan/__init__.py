"""`sidestep plan`: one subcommand for each planner."""

import typer

from groundsim.cli.plan import least_impulse, low_thrust, rapid, return_trade, three_impulse

__all__: list[str] = []

command = typer.Typer(help="Plan an avoidance manoeuvre, without flying it.", no_args_is_help=True)
command.command("rapid")(rapid.command)
command.command("low-thrust")(low_thrust.command)
command.command("three-impulse")(three_impulse.command)
command.command("least-impulse")(least_impulse.command)
command.command("return")(return_trade.command)
