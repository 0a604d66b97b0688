"""Which lines should be opened before the wind comes?"""
