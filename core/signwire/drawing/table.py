"""Tables drawn on the host."""

from PIL import Image

from signwire.drawing.canvas import Canvas
from signwire.drawing.columns import Ruler, Shape, set_table
from signwire.drawing.face import HostFace
from signwire.drawing.text import lines_and_faces, note_face, paint
from signwire.drawing.typeset import Line, Runs, Style, offset
from signwire.model.plan import Bitmap

#: Below this size, the tail of a letter may reach the next row, as in any pixel font.
_ROOMY = 12


def draw_table(runs: Runs, shape: Shape, style: Style, canvas: Canvas) -> list[Bitmap]:
    """`runs` have a line for each cell."""
    cells, faces = lines_and_faces(runs, style, canvas)
    # Every cell is placed as if it held all the words, so rows are level and evenly spaced.
    words = " ".join(dict.fromkeys(cell.text for cell in cells))
    everything = [Line(words, (canvas.color(None),) * len(words))]

    def pitch_of(face: HostFace) -> int:
        capitals = face.height([Line("", ())])
        return max(face.height(everything) + (face.size >= _ROOMY), capitals + 1)

    def ruler_of(face: HostFace) -> Ruler:
        rows = (canvas.height - face.height(everything)) // pitch_of(face) + 1
        return Ruler(max(0, rows), max(3, face.width("0")))

    if style.size is not None:
        faces = [face for face in faces if ruler_of(face).rows][:1]
    face, columns, pages = set_table(cells, shape, faces, ruler_of, style.overflow, canvas)
    note_face(face, cells, style, canvas)

    count, pitch, ink = len(pages[0]), pitch_of(face), face.height(everything)
    even = canvas.height // count
    pitch = max(pitch, even if style.valign == "middle" else min(even, face.size * 5 // 4))
    pitch = min(pitch, (canvas.height - ink) // (count - 1)) if count > 1 else canvas.height
    band = min(pitch, canvas.height - pitch * (count - 1))
    top = offset(style.valign, canvas.height - pitch * (count - 1) - band)
    bitmaps = []
    for page in pages:
        image = Image.new("RGB", (canvas.width, canvas.height))
        for number, row in enumerate(page):
            for cell, (x, width), align in zip(row, columns, shape.aligns, strict=True):
                if cell.text:
                    placed = style._replace(align=align)
                    drawn = paint([cell], face, placed, width, band, like=everything)
                    image.paste(drawn, (x, top + number * pitch))
        bitmaps.append(Bitmap.of(image, style.motion))
    return bitmaps
