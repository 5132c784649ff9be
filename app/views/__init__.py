"""Maps and plans cut down to what a screen can show."""
