"""The pages for people. They work without JavaScript, and every state has an address."""
