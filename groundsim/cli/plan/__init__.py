"""`sidestep plan`: one subcommand for each planner."""

import typer

from groundsim.cli.plan import rapid

__all__: list[str] = []

command = typer.Typer(help="Plan an avoidance manoeuvre, without flying it.", no_args_is_help=True)
command.command("rapid")(rapid.command)
