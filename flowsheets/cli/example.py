"""List the bundled cases, or print one."""

from __future__ import annotations

import tomllib
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the case to print")


def execute(arguments: Namespace) -> None:
    from flowsheets.case.file import example_names, example_path, python_examples

    if arguments.name:
        arguments.stdout.write(example_path(arguments.name).read_text(encoding="utf-8"))
        return
    for name in example_names():
        text = example_path(name).read_text(encoding="utf-8")
        first_line = text.partition("\n")[0]
        about = first_line.removeprefix("# ").partition(". ")[0].rstrip(".") if first_line.startswith("#") else ""
        print(f"{name:<18} {tomllib.loads(text)['model']:<19} {about}".rstrip(), file=arguments.stdout)
    # Only for a person, since a program takes each line for the name of a TOML file.
    for name, path in python_examples().items() if arguments.stdout.isatty() else ():
        about = path.read_text(encoding="utf-8").partition("\n")[0].strip('"')
        print(f"\nIn Python, {name}: {about}", file=arguments.stdout)
