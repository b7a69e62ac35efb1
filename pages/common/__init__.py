"""What all pages share: the state that the browser holds, caches, and live callbacks."""
