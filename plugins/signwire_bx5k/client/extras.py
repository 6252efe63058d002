"""Speech, relays and prompts."""

from __future__ import annotations

from signwire import InputError
from signwire.sdk import destructive
from signwire_bx5k import codec, markup
from signwire_bx5k.client.session import Session
from signwire_onbon.fields import SpeechEncoding


class ExtraCommands(Session):
    async def speak(
        self,
        text: str,
        *,
        speaker: int = 0,
        volume: int = 5,
        speed: int = 5,
        repeats: int = 0,
        gap: float = 0,
        store: bool = False,
    ) -> None:
        """Say plain `text` in the voice `speaker`, at this `volume` and `speed`.

        It is said again `repeats` times after `gap` seconds, and -1 repeats for ever. With `store`,
        it goes to flash.
        """
        if not isinstance(text, str):
            raise InputError(f"the text to speak must be a string, not {type(text).__name__}.")
        words = " ".join("".join(c if c.isprintable() and c != "\\" else " " for c in text).split())
        if not words:
            raise InputError("there is no text to speak.")
        kinds = SpeechEncoding
        plain = words.encode("gb2312", "ignore").decode("gb2312") == words
        encoding = kinds.GB2312 if plain else kinds.GBK
        await self.send_speech(
            codec.extras.Speak(
                store=store,
                speaker=speaker,
                volume=volume,
                speed=speed,
                encoding=encoding,
                repeats=codec.extras.FOR_EVER if repeats == -1 else repeats,
                gap=gap,
                text=markup.encode(words, encoding=encoding.codec, spoken=True),
            )
        )

    async def send_speech(self, speech: codec.extras.Speak) -> None:
        """Say `speech`, which is encoded text with any escapes. It overrides that of programs.

        In JSON: {"text": "4849", "volume": 8}. The text is in hex.
        """
        await self._tell(speech, repeatable=False)

    async def set_relay_roles(self, manual: int, *, store: bool = False) -> None:
        """Give the relays in the bit mask `manual` to commands. The others follow the power.

        With `store`, that outlasts a power cut.
        """
        await self._tell(codec.extras.SetRelayRoles(store=store, manual=manual))

    async def set_relay(self, closed: bool) -> None:
        """Set the one relay of older firmware to `closed` or open."""
        await self._tell(codec.extras.SetRelay(closed=closed))

    async def set_relays(self, *states: codec.extras.Relay) -> None:
        """Set the `states` of the relay on the board, then of the pins EXP01, EXP02 and so on."""
        await self._tell(codec.extras.SetRelays(states=states))

    async def set_prompts(self, prompts: tuple[codec.extras.Prompt, ...]) -> None:
        """Replace the card's own `prompts` with pictures, for the prompt language "custom".

        In JSON: [{"width": 8, "height": 2, "data": "00ff"}]. The rows are in hex, and 0 is lit.
        """
        await self._tell(codec.extras.SetPrompts(prompts=prompts))

    @destructive
    async def delete_prompts(self) -> None:
        """Delete all custom prompts."""
        await self._tell(codec.extras.DeletePrompts())
