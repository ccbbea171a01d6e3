"""Help and usage errors in the user's language, Typer's own words included.

Typer takes only strings, so help is declared in English, as `say("...").en`, and looked up when it is shown.
"""

import re
from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperGroup

from jobs.locale.language import spoken
from phrasing import Text, as_text, joined, say, sense, template
from phrasing.text import Message

# What stands for a value: the words of our metavars, and Typer's names for types.
PLACEHOLDERS = {each.en: each for each in (
    say("OPTIONS"), say("COMMAND"), say("ARGS"), say("NAME"), say("VALUE"), say("FILE"), say("DIR"),
    say("PATH"), say("PATH_OR_URL"), say("FOLDER_OR_URL"), say("ADDRESS"), say("HEADER"), say("UNIT"),
    say("YYYY"), say("SECONDS"), say("JOB"), say("ZONE"), say("BACKUP"), say("QUERY"), say("FISHERY"),
    say("LIST"), say("TEXT"), say("WHO"), say("DATES"), say("EFFORT"), say("TONNES"),
    say("<str>"), say("<list[str]>"), say("<int>"), say("<float>"), say("<path>"),
)}  # fmt: skip
say("Show this message and exit.")  # the help of --help, named here so that it enters the catalogue
_REMARKS = (template("required"), template("default: {value}"), template("env var: {name}"))
# Typer offers no catalogue, so its complaints are known by their wording. The first that fits is taken.
_COMPLAINTS = (
    template("Missing command."),
    template("No such command {name}. Did you mean {others}?"),
    template("No such command {name}."),
    template("No such option: {name} (Possible options: {others})"),
    template("No such option: {name}"),
    template("Missing argument {parameter}. Choose from:{choices}"),
    template("Missing argument {parameter}."),
    template("Missing option {name}. Choose from:{choices}"),
    template("Missing option {name}."),
    template("Option {name} requires an argument."),
    template("Option {name} does not take a value."),
    template("Got unexpected extra argument(s) ({words})"),
    template("Invalid value for {parameter}: {reason}"),
    template("Value error, {value} is not one of {choices}."),
    template("Input should be greater than or equal to {limit}"),
    template("Input should be less than or equal to {limit}"),
    template("Input should be a valid integer, unable to parse string as an integer"),
    template("Input should be a valid number, unable to parse string as a number"),
    template("Path {path} is not readable."),
)


def _from_typer(english: str, templates: Iterable[Message]) -> Text:
    """Typer's own words, which it gives only as English, by the first template that could have made them."""
    for each in templates:
        pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(each.english))
        if found := re.fullmatch(pattern, english, re.DOTALL):
            return each.fill(**found.groupdict())
    return as_text(english)


def _placeholders(words: str) -> str:
    return re.sub(r"<\S+>|[A-Z_]+", lambda it: spoken().label(PLACEHOLDERS.get(it[0], it[0])), words)


def complaint(english: str) -> Text:
    found = _from_typer(english, _COMPLAINTS)
    if isinstance(found, Message) and "parameter" in found.values:
        parameter, reason = (str(found.values.get(name, "")) for name in ("parameter", "reason"))
        named = parameter if "--" in parameter else _placeholders(parameter)
        return found.fill(parameter=named, reason=complaint(reason))
    return found


def _help(english: str | None) -> str:
    return spoken().label(Message(english or "", {}))


def _row(parameter: Any, context: typer.Context) -> tuple[str, str]:
    name, about = parameter.get_help_record(context)
    remarks = about.removeprefix(parameter.help or "").strip()[1:-1]
    notes = spoken().label(joined((_from_typer(each, _REMARKS) for each in remarks.split("; ")), "; "))
    flag, space, value = name.partition(" ") if name.startswith("-") else ("", "", name)
    about = "  ".join(filter(None, (_help(parameter.help), notes and f"[{notes}]")))
    return flag + space + _placeholders(value), about


def _speak(command: Any) -> None:
    """Typer builds its commands afresh for each command line, so this changes nothing that lasts."""

    def format_help(context: typer.Context, page: Any) -> None:
        pieces = _placeholders(" ".join(command.collect_usage_pieces(context)))
        page.write_usage(context.command_path, pieces, spoken().label(say("Usage:")) + " ")
        command.format_help_text(context, page)
        shown = [each for each in command.get_params(context) if not each.hidden]
        for heading, kind in ((say("Arguments"), "argument"), (sense("help", "Options"), "option")):
            if rows := [_row(each, context) for each in shown if each.param_type_name == kind]:
                with page.section(spoken().label(heading)):
                    page.write_dl(rows)
        below = {name: command.get_command(context, name) for name in getattr(command, "commands", ())}
        if listed := {name: each for name, each in below.items() if not each.hidden}:
            room = page.width - 6 - max(map(len, listed))
            with page.section(spoken().label(say("Commands"))):
                page.write_dl([(name, each.get_short_help_str(room)) for name, each in listed.items()])

    command.help, command.format_help = _help(command.help), format_help


class SpokenGroup(TyperGroup):
    def main(self, *arguments: Any, **options: Any) -> Any:
        _speak(self)
        return super().main(*arguments, **options)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if command := super().get_command(ctx, cmd_name):
            _speak(command)
        return command


def group(about: Text | None = None, kind: type[SpokenGroup] = SpokenGroup) -> typer.Typer:
    return typer.Typer(
        cls=kind,
        help=about.en if about else None,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


def option(about: Text, *flags: str, **details: Any) -> Any:
    return typer.Option(*flags, help=about.en, **details)


def argument(about: Text, metavar: str) -> Any:
    return typer.Argument(metavar=metavar, help=about.en)
