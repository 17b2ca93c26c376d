"""`mbd examples`."""

from mbd.cli.terminal import console


def examples(name: str | None = None, /) -> None:
    """List the examples, or print one as a scenario to start from.

    Parameters
    ----------
    name
        The example to print. Keep it with: mbd examples NAME > my.toml
    """
    from mbd.scenarios.examples import example_path, example_titles

    if name is not None:
        print(example_path(name).read_text(encoding="utf-8"), end="")
        return
    titles = example_titles()
    for example, title in titles.items():
        console.print(f"{example:{max(map(len, titles))}}  {title}")
    console.print("\nRun one with: mbd run NAME")
