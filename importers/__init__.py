"""Files in, plain records out, with every problem found. Nothing that can be read two ways is guessed."""
