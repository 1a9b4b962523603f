PLANISH ?= planish
CFLAGS ?= -O2 -std=c99 -Wall -Wextra

lib{{library}}.so: plugin.c planish.h planish_ops.h
	$(CC) $(CFLAGS) -shared -fPIC plugin.c -o $@

test: lib{{library}}.so
	"$(PLANISH)" opt shaders/power.frag --plugin $< --passes {{name}} --emit ir | grep -q fmul
	"$(PLANISH)" plugin test $< shaders

clean:
	rm -f lib{{library}}.so

.PHONY: test clean
