"""What is known beyond the gauge: historic events, thresholds and low outliers."""
