"""The moving model as a ParaView time series: a .pvd file, and beside it a folder of .vtp frames."""

import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyvista as pv

from mbd.files import replacing
from mbd.progress import Progress
from mbd.render.playback import Playback
from mbd.render.scene.cast import Member, cast
from mbd.render.scene.shapes import moved


def write_series(path: Path, playback: Playback, times: np.ndarray, progress: Progress) -> None:
    members, folder = cast(playback, whole=True), path.with_name(f"{path.stem}_frames")
    index = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    listing = ElementTree.SubElement(index, "Collection")
    with replacing(path) as scratch, tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as drafts:
        for count, time in enumerate(times):
            name = f"frame_{count:06d}.vtp"
            first, *others = (_piece(member, time) for member in members)
            first.append_polydata(*others).save(Path(drafts, name))
            ElementTree.SubElement(listing, "DataSet", timestep=f"{time:.9g}", part="0", file=f"{folder.name}/{name}")
            progress("Writing frames", (count + 1) / len(times))
        ElementTree.ElementTree(index).write(scratch, encoding="utf-8", xml_declaration=True)
        folder.mkdir(exist_ok=True)
        for stale in list(folder.glob("frame_??????.vtp")):
            stale.unlink()
        for draft in list(Path(drafts).iterdir()):
            draft.replace(folder / draft.name)


def _piece(member: Member, time: float) -> pv.PolyData:
    skin = member.shape(time).skin
    piece = pv.PolyData(moved(member.pose(time), skin.points).astype(np.float32), skin.faces)
    for name, index in (("bearing", member.bearing), ("part", member.part)):
        piece.cell_data[name] = np.full(piece.n_cells, 0 if index is None else index + 1, np.int16)
    return piece
