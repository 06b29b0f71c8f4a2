"""Schematics of pumping stations. None is to scale."""

from pumplib.figures import theme
from pumplib.figures.figure import Drawing
from pumplib.figures.sketch import Sketch


def three_layouts() -> Drawing:
    """A pump below both water levels, between them, and above both."""
    s = Sketch(600, 270)
    layouts = (("Flooded", 95, 45), ("Suction lift", 190, 45), ("Siphon", 200, 170))
    for index, (name, source, delivery) in enumerate(layouts):
        x = 200 * index
        flooded = source < 140
        s.tank((x + 10, source - 12), 50, 80 if flooded else 45, 12)
        s.tank((x + 140, delivery - 12), 50, 45, 12).line((x + 4, 140), (x + 196, 140), dashed=True)
        intake = [(x + 50, 140)] if flooded else [(x + 35, source + 22), (x + 35, 140)]
        top = 22 if delivery < 140 else 100
        s.pipe(*intake, (x + 100, 140), (x + 100, top), (x + 165, top), (x + 165, delivery + 22))
        s.pump((x + 100, 140), 17).text((x + 100, 258), name)
    return s.drawing(
        "Three stations. Flooded: both water levels are above the pump. Suction lift: the source "
        "is below it and the delivery above. Siphon: both levels are below it."
    )


def station_fittings() -> Drawing:
    """A pump on suction lift, with its fittings from the sump to the main."""
    s = Sketch(600, 360).tank((20, 245), 150, 105)
    s.pipe((80, 305), (80, 232)).path("M80 232Q80 208 104 206", stroke=theme.ACCENT, width=4)
    s.pipe((104, 206), (290, 200), (290, 70), (590, 70))
    s.box((68, 302), 24, 24).path("M74 308v14M80 308v14M86 308v14", width=1)
    s.line((94, 314), (185, 314)).text((190, 318), "Strainer and foot valve", "start")
    s.path("M190 193h40v14l-40 9z", fill=theme.GRID)
    s.line((210, 214), (210, 256)).text((200, 272), "Reducer, flat on top", "start")
    s.text((20, 160), "Long bend, then a\nsteadily rising pipe", "start")
    s.gauge((246, 201), (246, 150)).text((240, 128), "Vacuum gauge", "end")
    s.pump((290, 200)).text((290, 242), "Pump")
    s.gauge((290, 162), (330, 162)).text((348, 166), "Pressure gauge", "start")
    s.path("M284 145h12l5 -30h-22z", fill=theme.GRID).text((310, 130), "Diffuser", "start")
    s.path("M278 96h24M278 102h24", width=2).text((270, 98), "Flexible joint", "end")
    s.path("M339 61v18l20 -9zM360 61v18", fill=theme.GRID).text((345, 48), "Check valve")
    s.valve((415, 70)).text((415, 100), "Valve")
    s.circle((475, 70), 13).text((475, 75), "Q").text((475, 48), "Flowmeter")
    # Joined at its foot, or its cushion of air would escape into the main.
    s.pipe((550, 70), (550, 54)).tank((532, 6), 36, 48, 22).path("M532 6h36", width=2)
    s.text((550, 23), "Air").text((550, 100), "Surge vessel")
    return s.drawing(
        "From the sump: strainer and foot valve, bend, rising pipe, reducer, vacuum gauge, pump, "
        "pressure gauge, diffuser, flexible joint, check valve, valve, flowmeter and surge vessel."
    )
