names: null
