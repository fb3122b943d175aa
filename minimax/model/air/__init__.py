"""The air itself: readings at stations, a pollution surface, and estimates from them."""
