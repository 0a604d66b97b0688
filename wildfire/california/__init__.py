"""The bundled default: California's grid, fires, fuel and hourly profiles."""
