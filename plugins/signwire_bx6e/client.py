"""One method for each command, and the values that the methods take."""

from signwire.sdk import Bitmap, Box
from signwire_bx6e.codec.areas import SpokenArea
from signwire_bx6e.codec.general import SearchNetwork
from signwire_bx6e.codec.speech import (
    InsertSpeech,
    Language,
    Numbers,
    QueuedSpeech,
    QueueEntry,
    QueuePlace,
    Reading,
    ReplaceSpeech,
    Speech,
    Voice,
    Words,
)
from signwire_onbon.dynamic.client import DynamicClient
from signwire_onbon.dynamic.codec.areas import (
    Area,
    Border,
    BorderStyle,
    DisplayMode,
    Movement,
    Page,
    PlayMode,
    Rule,
    RunMode,
    Transition,
)
from signwire_onbon.dynamic.codec.files import FileType
from signwire_onbon.dynamic.codec.reports import SearchResult
from signwire_onbon.fields import Timer

__all__ = [
    "Area", "Bitmap", "Border", "BorderStyle", "Box", "Client", "DisplayMode", "FileType",
    "Language", "Movement", "Numbers", "Page", "PlayMode", "QueuePlace", "Reading", "Rule",
    "RunMode", "Speech", "SpokenArea", "Timer", "Transition", "Voice", "Words",
]  # fmt: skip


class Client(DynamicClient):
    """A BX-6E or BX-6Q card."""

    async def search_network(self) -> SearchResult:
        """Read the network and server settings, with the card's type and size."""
        return await self.session.query(SearchNetwork(), SearchResult)

    async def speak(
        self,
        text: str,
        *,
        place: QueuePlace = QueuePlace.LAST,
        voice: Voice | None = None,
        reading: Reading | None = None,
        keep: bool = False,
    ) -> None:
        """Add `text` to the speech queue, at this `place`. With `keep`, it goes to flash.

        `voice` sets the speaker, volume, speed and repeats, and `reading` how numbers and words are
        read.
        """
        speech = QueuedSpeech.of(text, voice, reading)
        await self.session.order(
            InsertSpeech(keep=keep, place=place, speech=speech), repeatable=False
        )

    async def replace_speech(
        self,
        texts: tuple[str, ...],
        *,
        voice: Voice | None = None,
        reading: Reading | None = None,
        keep: bool = False,
    ) -> None:
        """Put these `texts` in place of the whole speech queue. An empty list empties it.

        `voice`, `reading` and `keep` are as for `speak`.
        """
        entries = tuple(
            QueueEntry(id=number, speech=QueuedSpeech.of(text, voice, reading))
            for number, text in enumerate([texts] if isinstance(texts, str) else texts)
        )
        await self.session.order(ReplaceSpeech(keep=keep, entries=entries), repeatable=False)
