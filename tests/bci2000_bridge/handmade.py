"""Recordings built byte by byte, without the code under test."""

import struct

RATE = "Source int SamplingRate= 256Hz"
CODES = {"int16": "h", "int32": "i", "float32": "f"}


def dat_bytes(
    frames=((1, 2, 0), (3, 4, 0)),
    parameters=(RATE,),
    states=("Running 1 0 0 0",),
    state_bytes=1,
    data_format="int16",
    version="1.1",
    encoding="utf-8",
    newline="\r\n",
):
    """Each frame is its channels' raw values, then its state vector as one integer."""
    channels = len(frames[0]) - 1
    first = f"HeaderLen= ######## SourceCh= {channels} StatevectorLen= {state_bytes}"
    if version != "1.0":
        first = f"BCI2000V= {version} {first} DataFormat= {data_format}"
    lines = [first, "[ State Vector Definition ] ", *states, "[ Parameter Definition ] "]
    header = newline.join([*lines, *parameters, "", ""]).encode(encoding)
    return header.replace(b"########", b"%8d" % len(header)) + b"".join(
        struct.pack(f"<{channels}{CODES[data_format]}", *frame[:-1])
        + frame[-1].to_bytes(state_bytes, "little")
        for frame in frames
    )


def save_dat(folder, *arguments, **options):
    path = folder / "run.dat"
    path.write_bytes(dat_bytes(*arguments, **options))
    return path
