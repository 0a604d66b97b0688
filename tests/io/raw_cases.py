"""One small PSS/E case, written in each version.

A plant at bus 1 feeds bus 2 over two circuits. A three-winding transformer there feeds the loads
at buses 3 and 4, and a two-winding transformer also feeds bus 3.
"""

SECTIONS = (
    "SYSTEM-WIDE", "BUS", "LOAD", "FIXED SHUNT", "GENERATOR", "BRANCH", "SYSTEM SWITCHING DEVICE",
    "TRANSFORMER", "AREA", "TWO-TERMINAL DC", "VSC DC LINE", "IMPEDANCE CORRECTION",
    "MULTI-TERMINAL DC", "MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER", "OWNER",
    "FACTS DEVICE", "SWITCHED SHUNT", "GNE", "INDUCTION MACHINE", "SUBSTATION",
)  # fmt: skip
NEWER = ("SYSTEM-WIDE", "SYSTEM SWITCHING DEVICE", "SUBSTATION")


def machine(version, bus, name, output_mw, max_mw, status=1):
    node = "0," if version == 35 else ""
    return (
        f"{bus},'{name}',{output_mw},0,50,-50,1.0,0,{node}100.0,0,1,0,0,1.0,{status},100,"
        f"{max_mw},-9999"
    )


def line(version, circuit, reactance, rating, status=1):
    ratings = f"'A, B / C',{rating}" + ",0" * 11 if version > 33 else f"{rating},0,0"
    return f"1,-2,'{circuit} ',0.01,{reactance},0.02,{ratings},0,0,0,0,{status},1,7.0"


def two_winding(codes="1,1", impedance="0,0.1,100", first="1.0,0,0", second="1.0,0", status=1):
    head = f"2,3,0,'1 ',{codes},1,0,0,2,'T2',{status}"
    return [head, impedance, f"{first},80,0,0", second]


def three_winding(codes="1,1", impedances="0,0.1,100,0,0.14,100,0,0.12,100", status=1, taps="111"):
    head = f"2,3,4,'1 ',{codes},1,0,0,2,'T3',{status}"
    windings = [f"{tap},0,0,{mva},0,0" for tap, mva in zip(taps, (150, 90, 40), strict=True)]
    return [head, f"{impedances},1.0,0", *windings]


def substation(number, lat, lon, *buses):
    return [
        f"{number},'SUB {number}',{lat},{lon},0.1",
        " / BEGIN SUBSTATION NODE DATA",
        *(f"{node},'N',{bus},1,1.0,0.0" for node, bus in enumerate(buses, 1)),
        "0 / END OF SUBSTATION NODE DATA, BEGIN SUBSTATION SWITCHING DEVICE DATA",
        "0 / END OF SUBSTATION SWITCHING DEVICE DATA, BEGIN SUBSTATION TERMINAL DATA",
        f"{buses[0]},1,'M','1 '",
        "0 / END OF SUBSTATION TERMINAL DATA",
    ]


def raw_case(version, changes=None):
    records = {
        "SYSTEM-WIDE": ["GENERAL, THRSHZ=0.0001", 'RATING, 1, "RATE1 ", "RATING SET 1"'],
        "BUS": [
            "1,'MILL        ',230.0,3,1,1,1,1.0,0.0",
            "2,'O/NEIL, N',230.0,1",
            "3,'TOWN',115.0",
            "4,'FARM',13.8,2,1,1,1,1.0,0.0",
        ],
        "LOAD": ["3,'1',1,1,1,50.0,5,6,0,4,0,1,1", "3,'2',0,1,1,500.0", "4,'1',,,,30.0"],
        "GENERATOR": [machine(version, 1, 1, 70, 200), machine(version, 4, 1, 20, 50)],
        "BRANCH": [line(version, 2, 0.1, 100), line(version, 1, 0.3, 120)],
        "TRANSFORMER": two_winding() + three_winding(),
        "AREA": ["1,0,0.0,1.0,'ONE'"],
        "SUBSTATION": substation(1, 34.3, -118.05, 1) + substation(2, 34.2, -118.06, 2, 3),
        **(changes or {}),
    }
    names = [name for name in SECTIONS if version > 33 or name not in NEWER]
    lines = ["@!IC,SBASE,REV"] * (version > 33) + [f"0, 100.00, {version}, 0, 1, 60.00 / x", "", ""]
    for name, following in zip(names, [*names[1:], None], strict=True):
        begin = f", BEGIN {following} DATA" if following else ""
        lines += [*records.get(name, []), f"0 / END OF {name} DATA{begin}"]
    return "\n".join([*lines, "Q", ""])
