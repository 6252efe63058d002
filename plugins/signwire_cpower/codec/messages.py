"""The table of all commands."""

import re

from signwire import DecodeError
from signwire_cpower.codec import (
    envelope,
    files,
    plans,
    playback,
    screenshot,
    settings,
    status,
    templates,
    windows,
    zones,
)
from signwire_cpower.codec.command import Command

#: Those that older firmware lacks altogether.
FOR_TEMPLATES: tuple[type[Command], ...] = (
    templates.DefineTemplate,
    templates.SetTemplateMode,
    templates.QueryTemplate,
    templates.DeletePrograms,
    templates.SetProgramText,
    templates.SetProgramPicture,
    templates.SetProgramClock,
    templates.WriteProgram,
    templates.QueryPrograms,
    plans.SetProgramProperties,
    plans.SetPlan,
    plans.DeletePlans,
    plans.QueryPlans,
)
COMMANDS: tuple[type[Command], ...] = (
    status.Echo,
    files.FormatDisk,
    files.ListFiles,
    files.QueryFreeSpace,
    files.RemoveFile,
    settings.Restart,
    status.QueryVersion,
    files.StartUpload,
    files.Write,
    files.EndUpload,
    files.OpenFile,
    files.Read,
    files.QueryFile,
    files.CloseFile,
    settings.QueryNetwork,
    settings.SetNetwork,
    settings.QuerySerialPort,
    settings.SetSerialPort,
    settings.QueryPowerSchedule,
    settings.SetPowerSchedule,
    settings.QueryBrightness,
    settings.SetBrightness,
    settings.QueryTime,
    settings.SetTime,
    status.QueryAllVersions,
    files.StartQuickUpload,
    files.QuickWrite,
    files.EndQuickUpload,
    screenshot.ReadScreenshot,
    screenshot.TakeScreenshot,
    status.QueryPlayStatus,
    status.QueryPlaying,
    status.QueryFonts,
    status.QuerySensors,
    settings.QueryPower,
    settings.SetPower,
    settings.RestartApp,
    windows.SplitWindows,
    windows.ShowRichText,
    windows.ShowPicture,
    windows.ShowStaticText,
    windows.ShowClock,
    windows.ExitShow,
    playback.SaveWindows,
    playback.Play,
    playback.PlayWide,
    playback.SetVariables,
    playback.PlayWithVariables,
    zones.SetZones,
    playback.PushVariable,
    zones.SetTimers,
    zones.SetZonesAndVariables,
    playback.ShowMessage,
    windows.ShowText,
    windows.Batch,
    *FOR_TEMPLATES,
)
BY_CODE = {
    code: tuple(kind for kind in COMMANDS if kind.code == code)
    for code in {kind.code for kind in COMMANDS}
}


def kind_of(code: int, data: bytes) -> type[Command] | None:
    """The command that a request's code and data begin, if it is known."""
    return next((kind for kind in BY_CODE.get(code, ()) if data.startswith(kind.lead)), None)


def read(code: int, data: bytes) -> tuple[Command | None, bytes]:
    """The command, or None if it is not known, and the bytes that are not part of it."""
    kind = kind_of(code, data)
    return kind.decode(data.removeprefix(kind.lead)) if kind else (None, data)


def unpack(batch: windows.Batch) -> list[tuple[Command | None, bytes]]:
    """Like `read`, for each item of a batch."""
    if any(item.data.startswith(batch.lead) for item in batch.items):
        raise DecodeError("a batch cannot hold another batch.")
    return [read(envelope.CODE, item.data) for item in batch.items]


def name_of(kind: type) -> str:
    """The name by which the decoder and the docs know a message."""
    return re.sub("(?<=.)(?=[A-Z])", "-", kind.__name__).lower()
