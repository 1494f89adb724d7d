"""What the facts give: interruptions, bonifications, forecasts and quality verdicts."""
