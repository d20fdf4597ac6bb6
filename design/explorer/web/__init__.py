"""The explorer's template, style and scripts. `main.js` is where the scripts start."""
