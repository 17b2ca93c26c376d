"""`mbd sweep`."""

from pathlib import Path

from mbd.cli.batch import quieten_dask, tell
from mbd.cli.terminal import OptionalOutput, console, progress_bar


def sweep(
    study: str, /, *, output: OptionalOutput = None, workers: int | None = None, scheduler: str | None = None
) -> int:
    """Run many variations of a scenario, for a table, a safety map, fragility curves or a limit.

    Parameters
    ----------
    study
        A study file, or an example study's name.
    output
        The folder for the table, the plots and the worst cases. Use it again to resume. By default, mbd-NAME.
    workers
        How many processes to use. By default, one for each core.
    scheduler
        The address of a Dask scheduler to run on instead.
    """
    import mbd

    quieten_dask(scheduler)
    folder = output or Path(f"mbd-{Path(study).stem}")
    with progress_bar() as progress:
        table = mbd.sweep(study, folder, workers=workers, scheduler=scheduler, progress=progress)
    code = tell(table, folder)
    for path in mbd.plot_sweep(table, folder):
        console.print(f"Wrote {path}")
    return code
