; error: this is format 99
planish 99
