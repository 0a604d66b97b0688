"""The maps: pydeck to look and click, Leaflet to draw, and what both of them show."""
