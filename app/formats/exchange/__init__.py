"""Tables, subtitles, TextGrids and pose files, for exchange with other tools."""
