"""`mbd examples`."""

from mbd.cli.terminal import console

_USAGE = {
    "scenario": "Scenarios, for: mbd run NAME",
    "study": "\nStudies, for: mbd sweep NAME",
    "export": "\nAn export, for: mbd screen uplift-900 NAME",
}


def examples(name: str | None = None, /) -> None:
    """List the examples, or print one to start from.

    Parameters
    ----------
    name
        The example to print. Keep it with: mbd examples NAME > my.toml
    """
    from mbd.scenarios.examples import example_path, example_titles

    if name is not None:
        print(example_path(name).read_text(encoding="utf-8"), end="")
        return
    for kind, usage in _USAGE.items():
        console.print(usage)
        for example, title in example_titles(kind).items():
            console.print(f"  {example:18} {title}")
