"""The commands that read a result."""

import click

COMMANDS: list[click.Command] = []
