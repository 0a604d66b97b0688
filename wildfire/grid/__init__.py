"""The DC grid model, in MW, MWh and dollars. It knows nothing of fire."""
