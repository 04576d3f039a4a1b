from setuptools import setup

setup(cffi_modules=["onboard/_build.py:builder"])
