"""Tables as people save them, under the readers of wind, demand, buses and generators."""
