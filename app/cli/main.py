"""The `signloom` command. Each subcommand is a module, imported only when it is asked for."""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from app.errors import explain
from resources import system
from resources.messages import tr, tr_later
from trackers.runtime import choose_kernel_cache

COMMANDS = {
    "demo": tr_later("open the editor on a synthetic signer"),
    "analyse": tr_later("track videos, documents or folders and propose annotations"),
    "track": tr_later("write the positions of the head and hands as CSV or .pose"),
    "segment": tr_later("write the proposed signs as CSV"),
    "learn": tr_later("fit the sign segmenter to annotated documents"),
    "evaluate": tr_later("count the keys that reviewing finished documents would take"),
    "export": tr_later("convert annotations to another format"),
    "still": tr_later("save one frame of a video as an image"),
    "search": tr_later("search the annotations of a corpus"),
    "agree": tr_later("measure the agreement between two tiers"),
    "stats": tr_later("count annotations, and what became of proposals"),
    "table": tr_later("write all the annotations of a corpus as one table"),
    "replace": tr_later("replace text in the annotations of a corpus"),
    "update": tr_later("give the documents of a corpus what their template has gained"),
    "undo": tr_later("take back a change of a corpus"),
    "lexicon": tr_later("build a lexicon of signs, look signs up in it, or export it"),
    "launcher": tr_later("add Signloom to the desktop's applications"),
}
FAILED, MISUSED, INTERRUPTED = 1, 2, 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(MISUSED, f"{self.prog}: {message} ({self.prog} --help)\n")


class ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from app.version import version

        print(f"Signloom {version()}")
        parser.exit()


def editor_parser() -> Parser:
    lines = "\n".join(f"  {name:<10}{tr(summary)}" for name, summary in COMMANDS.items())
    parser = Parser(
        prog="signloom",
        usage="signloom [FILE...]\n       signloom COMMAND ...",
        description=tr("An editor for sign language video that tracks the signer and proposes annotations."),
        epilog=f"{tr('commands:')}\n{lines}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=ShowVersion, nargs=0, help=tr("show the version"))
    return parser


def run(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        name, words = words[0], words[1:]
        parser = Parser(prog=f"signloom {name}", description=tr(COMMANDS[name]))
    else:
        name, parser = "editor", editor_parser()
    command = import_module(f"app.cli.{name}")
    command.add_arguments(parser)
    arguments = parser.parse_args(words)
    for option, value in vars(arguments).items():
        if isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(arguments, option, system.expand_wildcards(value))
    return int(command.run(arguments))


def main(arguments: list[str] | None = None) -> int:
    # Our matrices are small and we run our own threads: a BLAS pool would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    system.prepare_streams()
    choose_kernel_cache()
    try:
        return run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        print(f"signloom: {tr('Interrupted.')}", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted; silence the flush that Python does on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        if os.environ.get("SIGNLOOM_DEBUG"):
            raise
        system.show_failure(f"signloom: {explain(error)}")
        return FAILED
