# Empty: replay-pwsh plays the recordings in its place.
