"""Invented wind and demand for 15 September 2024 from noon in California, as services save them."""

import json

_UTC = ("2024-09-15T20:00:00Z", "2024-09-15T21:00:00Z")
_CELL = {"type": "Polygon", "coordinates": [[[-120, 37], [-119.9, 37], [-120, 37.1], [-120, 37]]]}


def forecast_grid(duration="PT2H"):
    def layer(unit, value):
        entry = {"validTime": f"2024-09-15T19:00:00+00:00/{duration}", "value": value}
        return {"uom": f"wmoUnit:{unit}", "values": [entry]}

    layers = {
        "windSpeed": layer("km_h-1", 30),
        "windGust": layer("km_h-1", 50),
        "windDirection": layer("degree_(angle)", 90),
    }
    return {"type": "Feature", "geometry": _CELL, "properties": layers}


def _observation(time, gust_kmh):
    values = {
        "station": "stations/KXYZ",
        "timestamp": time,
        "windDirection": {"unitCode": "wmoUnit:degree_(angle)", "value": 90},
        "windSpeed": {"unitCode": "wmoUnit:km_h-1", "value": 20},
        "windGust": {"unitCode": "wmoUnit:km_h-1", "value": gust_kmh},
    }
    return {"geometry": {"type": "Point", "coordinates": [-120, 37]}, "properties": values}


_PERIOD = {
    "startTime": "2024-09-15T12:00:00-07:00",
    "endTime": "2024-09-15T14:00:00-07:00",
    "windSpeed": "15 to 25 mph",
    "windDirection": "E",
}
_SYNOPTIC = {
    "date_time": _UTC,
    "wind_gust_set_1": [12, 14],
    "wind_speed_set_1": [6, 7],
    "wind_direction_set_1": [90, 90],
}

WEATHER = {
    "asos.csv": "station,valid,tmpf,drct,sknt,gust,peak_wind_gust,peak_wind_drct,peak_wind_time\n"
    "QQQ,2024-09-15 19:51,88.00,90.00,19.00,31.00,44.00,70.00,2024-09-15 19:12\n"
    "QQQ,2024-09-15 20:51,89.00,90.00,21.00,M,M,M,M\n",
    "fems.csv": "StationName,DateTime,ObservationType,Temperature(F),RelativeHumidity(%),"
    "WindSpeed(mph),WindAzimuth(degrees),GustSpeed(mph),GustAzimuth(degrees),WSFlag,StationId\n"
    f"OAK FLAT,{_UTC[0]},O,95,8,18,90,37,120,0,4001\n"
    f"OAK FLAT,{_UTC[1]},O,86,11,20,90,41,60,0,4001\n",
    "stream.wxs": "RAWS_ELEVATION: 2100\nRAWS_UNITS: English\n"
    "Year  Mth  Day   Time    Temp     RH  HrlyPcp  WindSpd WindDir CloudCov\n"
    "2024  9  15  1300  93  7  0.00  17  90  10\n2024  9  15  1400  94  6  0.00  19  90  10\n",
    "farsite.input": "FARSITE_TIMESTEP: 60\nFUEL_MOISTURES_DATA: 1\n0 3 4 5 60 90\n"
    "RAWS_UNITS: Metric\nRAWS: 2\n2024\t9\t15\t1300\t34\t7\t0\t30\t90\t0\n"
    "2024\t9\t15\t1400\t35\t6\t0\t35\t90\t0\nFOLIAR_MOISTURE_CONTENT: 100\n",
    "isd.csv": "STATION,DATE,LATITUDE,LONGITUDE,REPORT_TYPE,WND,TMP,OC1\n"
    '70000100001,2024-09-15T19:53:00,37,-120,FM-15,"090,5,N,0093,5","+0311,5","0154,5"\n'
    '70000100001,2024-09-15T20:10:00,37,-120,FM-16,"999,9,9,0610,7","+9999,9",\n'
    '70000100001,2024-09-15T20:53:00,37,-120,FM-15,"090,5,N,0082,5","+0317,5",\n',
    "ghcnh.psv": "Station_ID|Year|Month|Day|Hour|Minute|wind_direction|wind_speed|"
    "wind_speed_Quality_Code|wind_gust\n"
    "USX1|2024|9|15|19|53|90|9.3|5|15.4\nUSX1|2024|9|15|20|53|90|8.2|5|\n",
    "lcd.csv": "STATION,DATE,REPORT_TYPE,HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed,"
    "DailyPeakWindSpeed\n7000,2024-09-15T11:53:00,FM-15,090,39s,24,\n"
    "7000,2024-09-15T12:53:00,FM-15,VRB,,22,\n7000,2024-09-15T23:59:00,SOD,,,,55\n",
    "meteostat_bulk.csv": "year,month,day,hour,wdir,wdir_source,wspd,wspd_source,wpgt\n"
    "2024,9,15,20,90,metar,33,metar,70\n2024,9,15,21,90,metar,30,metar,65\n",
    "canada.csv": "Station Name,Date/Time (LST),Year,Month,Day,Time (LST),Wind Dir (10s deg),"
    "Wind Dir Flag,Wind Spd (km/h),Wind Spd Flag,Wind Chill\n"
    "CREEK,2024-09-15 12:00,2024,09,15,12:00,9,,33,,\n"
    "CREEK,2024-09-15 13:00,2024,09,15,13:00,9,,37,,\n",
    "ninja.csv": 'Station_Name,Height,"Height_Units(meters,feet)",Speed,'
    '"Speed_Units(mph,kph,mps,kts)",Direction(degrees),date_time\n'
    f"Knob,20,feet,9,mps,90,{_UTC[0]}\nKnob,20,feet,11,mps,90,{_UTC[1]}\n",
    "logger.dat": '"TOA5","Knob","CR1000","7","CR1000.Std.32","CPU:knob.CR1","1","Hourly"\n'
    '"TIMESTAMP","RECORD","WS_ms_Avg","WS_ms_Max","WindDir"\n'
    '"TS","RN","meters/second","meters/second","degrees"\n"","","Avg","Max","Smp"\n'
    '"2024-09-15 13:00:00",1,8,15,90\n"2024-09-15 14:00:00",2,9,16,90\n',
    "power.csv": "-BEGIN HEADER-\nDates (month/day/year): 09/15/2024 through 09/15/2024 in UTC\n"
    "Location: Latitude 39 Longitude -121\nElevation: 300 meters\nMissing data: -999\n"
    "Parameter(s):\nWS10M Wind Speed at 10 Meters (m/s)\nWD10M Wind Direction (Degrees)\n"
    "-END HEADER-\nYEAR,MO,DY,HR,WS10M,WD10M\n2024,9,15,20,6,90\n2024,9,15,21,7,90\n",
    "toolkit.csv": "SiteID,9,Site Timezone,-8,Data Timezone,0,Longitude,-121,Latitude,39\n"
    "Year,Month,Day,Hour,Minute,wind speed at 10m (m/s),wind direction at 10m (deg)\n"
    "2024,9,15,20,0,6,90\n2024,9,15,21,0,7,90\n",
    "gridpoint.json": json.dumps(forecast_grid()),
    "periods.json": json.dumps({"geometry": _CELL, "properties": {"periods": [_PERIOD]}}),
    "observations.json": json.dumps(
        {"features": [_observation(_UTC[1], None), _observation(_UTC[0], 61)]}
    ),
    "synoptic.json": json.dumps(
        {
            "STATION": [{"LATITUDE": "37", "LONGITUDE": "-120", "OBSERVATIONS": _SYNOPTIC}],
            "UNITS": {"wind_gust": "m/s", "wind_speed": "m/s", "wind_direction": "Degrees"},
        }
    ),
}


def oasis(columns, *rows):
    """Each row is the hours after noon, then the cells under `columns`."""
    lines = (f"2024-09-15T{19 + hour}:00:00-00:00,1,{cells}" for hour, cells in rows)
    return "\n".join([f"INTERVALSTARTTIME_GMT,LOAD_TYPE,{columns}", *lines]) + "\n"


RENEWABLES = oasis(
    "TRADING_HUB,RENEWABLE_TYPE,XML_DATA_ITEM,MW",
    *(
        (hour, f"{hub},{kind},RENEW_FCST_DA_MW,{mw + hour}")
        for hour in (1, 0)
        for hub, kind, mw in (("NP15", "Solar", 900), ("SP15", "Solar", 50), ("SP15", "Wind", 7))
    ),
)
_EIA = [
    {"period": f"2024-09-15T{hour}", "respondent": "CISO", "type": kind, "value": mw}
    for hour, kind, mw in ((20, "D", 2100), (21, "D", 2400), (20, "NG", 5))
]

# Each is 2,100 MW in the hour from noon and 2,400 MW in the next.
DEMAND = {
    "oasis.csv": oasis(
        "TAC_AREA_NAME,XML_DATA_ITEM,MW",
        (1, "CA ISO-TAC,SYS_FCST_DA_MW,2400"),
        (0, "CA ISO-TAC,SYS_FCST_2DA_MW,1999"),
        (0, "SCE-TAC,SYS_FCST_DA_MW,700"),
        (0, "CA ISO-TAC,SYS_FCST_DA_MW,2100"),
    ),
    "periods.csv": "Year,Month,Day,Period,1,2\n2024,9,15,13,1500,600\n2024,9,15,14,1700,700\n",
    "zones.csv": "Date,HE,COAST,HILLS,VALLEY,ISO\n"
    "9/15/2024,13,1000,500,600,2100\n9/15/2024,14,1100,600,700,2400\n",
    "eia.json": json.dumps({"response": {"data": _EIA}}),
    "eia_book.csv": "BA,UTC time,Local date,Hour,Time zone,DF,D,NG\n"
    "CISO,2024-09-15 20:00,2024-09-15,13,Pacific,9,2100,8\n"
    "CISO,2024-09-15 21:00,2024-09-15,14,Pacific,9,2400,8\n",
    "units.csv": "time,load type,load,unit\n2024-09-15 12:00,1,2.1,GW\n2024-09-15 13:00,1,2.4,GW\n",
}
