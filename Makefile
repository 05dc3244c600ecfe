# `make run` and `make test` install the Z3 library first if it is missing. After that, plain cargo works too.

.PHONY: run test test-provers install deb fuzz picture z3

run: z3
	cargo run --locked -- $(ARGS)

test: z3
	cargo test --locked --workspace --no-fail-fast

# The slow tests of exports, on Dafny, Frama-C, Z3 and cvc5.
test-provers: z3
	cargo test --locked --workspace --no-fail-fast --lib -- --ignored

install: z3
	cargo install --locked --path .

# A Debian package, with the man page and shell completions.
CARGO_TARGET_DIR ?= target
deb: z3
	cargo build --locked --release
	packaging/deb $(CARGO_TARGET_DIR)/release/specwright $(CARGO_TARGET_DIR)/debian

# Each parser in turn, or those in TARGETS. An input that fails is left in target/fuzz/failures/.
FUZZ_SECONDS ?= 600
fuzz: z3
	fuzz/run $(FUZZ_SECONDS) $(TARGETS)

# The README's picture, from the real program in a pseudo-terminal.
picture: z3
	SPECWRIGHT_PICTURE=docs/screen.svg cargo test --locked --package specwright --test screen picture::

z3:
	@if pkg-config --exists z3 2>/dev/null || [ -n "$$Z3_LIBRARY_PATH_OVERRIDE" ]; then :; \
	elif command -v apt-get >/dev/null; then \
	  echo "The Z3 library is missing. Installing libz3-dev and pkg-config."; \
	  sudo=; [ "$$(id -u)" = 0 ] || sudo=sudo; \
	  $$sudo apt-get update && $$sudo apt-get install -y --no-install-recommends libz3-dev pkg-config; \
	else \
	  echo "The Z3 library is missing. Install it, then run make again:"; \
	  echo "  Homebrew: brew install z3 pkgconf"; \
	  echo "  Fedora:   sudo dnf install z3-devel pkgconf-pkg-config"; \
	  echo "  Arch:     sudo pacman -S z3 pkgconf"; \
	  exit 1; \
	fi
