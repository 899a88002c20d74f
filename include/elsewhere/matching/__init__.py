"""Features, probability, decision. Nothing here touches the network or a home."""
