"""One module for each method, named after it, with a `build_page(context)`."""
