"""The models, and what sets them apart on the wire."""

from typing import NamedTuple

ANY_DEVICE = 0xFE
#: One edition gives the 5K eight dynamic areas, but five are safe by all.
MOST_ZONES = 5


class Model(NamedTuple):
    name: str
    device_type: int
    #: The sixth generation: pixel units, alignment, barcodes and twice the buffer.
    sixth: bool = False
    special_area: bool = False
    ethernet: bool = False
    speech: bool = False
    #: The device types of the older models that it replaces, and answers to.
    replaces: tuple[int, ...] = ()

    @property
    def buffer(self) -> int:
        """The most bytes of a dynamic area, and of a file's block."""
        return 1024 if self.sixth else 512

    @property
    def dynamic_areas(self) -> int:
        return 5 if self.sixth else 8

    @property
    def program_areas(self) -> int:
        return 10 if self.sixth else 8


_6K1 = Model("6k1", 0x61, sixth=True, ethernet=True, replaces=(0x51,))
_6K2 = Model("6k2", 0x62, sixth=True, special_area=True, ethernet=True, replaces=(0x54,))
_6K3 = Model("6k3", 0x63, sixth=True, special_area=True, ethernet=True, replaces=(0x53, 0x58))

MODELS = {
    model.name: model
    for model in (
        Model("5mk2", 0x53, special_area=True, ethernet=True),
        Model("5mk1", 0x54, special_area=True, ethernet=True),
        Model("5k1", 0x51),
        Model("5k2", 0x58, special_area=True),
        Model("5k1q-yy", 0x5C, speech=True),
        Model("lz-5k1", 0x5F),
        _6K1,
        _6K2,
        _6K3,
        _6K3._replace(name="6k4", device_type=0x69, replaces=()),
        _6K1._replace(name="6k1-yy", device_type=0x64, speech=True),
        _6K2._replace(name="6k2-yy", device_type=0x65, speech=True),
        _6K3._replace(name="6k3-yy", device_type=0x66, speech=True),
        _6K1._replace(name="6k1-4g", device_type=0x67),
        _6K2._replace(name="6k2-4g", device_type=0x68),
    )
}
NAMES = {model.device_type: model.name for model in MODELS.values()}
