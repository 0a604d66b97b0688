"""How likely is it, beside how bad could it be?"""
