# The front door. The build itself is CMake's.
BUILD ?= build
NODE_PACKAGES = tests/node/node_modules/.package-lock.json
EDITOR_PACKAGES = editor/node_modules/.package-lock.json

.PHONY: all demo test test-sanitizers fuzz bench docs lint lint-editor clean install deb test-packages test-slurm freeze

all:
	@tools/install-packages build
	@command -v npm >/dev/null || tools/install-packages npm || echo "Without npm, kiln will have no editor."
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=OFF $(CMAKE_OPTIONS)
	@cmake --build $(BUILD) --target kiln-cli kiln-page

demo: all
	$(BUILD)/kiln bake examples/pebbles.oll -o $(BUILD)/demo

test:
	@tools/install-packages build test
	@$(MAKE) -s $(NODE_PACKAGES) $(EDITOR_PACKAGES)
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=ON $(CMAKE_OPTIONS)
	@cmake --build $(BUILD)
	ctest --test-dir $(BUILD) --output-on-failure -j $$(nproc)

test-sanitizers:
	@tools/install-packages build test sanitize
	@$(MAKE) -s $(NODE_PACKAGES) $(EDITOR_PACKAGES)
	tools/test-sanitizers address $(BUILD)-address $(CMAKE_OPTIONS)
	tools/test-sanitizers thread $(BUILD)-thread $(CMAKE_OPTIONS)

FUZZERS = $(if $(filter file,$(origin ONLY)),$(basename $(notdir $(wildcard tests/fuzz/targets/*.c))),$(ONLY))
SECONDS = 600
fuzz: all
	@tools/install-packages test sanitize
	@cmake -S . -B $(BUILD)-fuzzer -G Ninja --log-level=WARNING -DCMAKE_C_COMPILER=clang -DKILN_SANITIZE=fuzzer $(CMAKE_OPTIONS)
	@cmake --build $(BUILD)-fuzzer --target $(FUZZERS:%=fuzz-%)
	@node tests/fuzz/seeds.mjs $(BUILD)/kiln $(BUILD)-fuzzer/fuzz
	tests/fuzz/run $(BUILD)-fuzzer $(SECONDS) $(FUZZERS)

# `make bench ONLY=oll` runs one. Every benchmark runs, and make fails if any missed a target.
ONLY ?= $(basename $(notdir $(wildcard bench/*.c)))
bench: web
	@tools/install-packages build test bench browser
	@$(MAKE) -s $(NODE_PACKAGES)
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=ON $(CMAKE_OPTIONS)
	@cmake --build $(BUILD) --target benchmarks
	@status=0; for name in $(ONLY); do echo; echo "== $$name"; $(BUILD)/bench/bench-$$name || status=1; done; exit $$status

# Debian ships npm apart from Node.js, and other builds of Node.js conflict with that package.
$(NODE_PACKAGES): tests/node/package-lock.json
	@command -v npm >/dev/null || tools/install-packages npm
	cd tests/node && npm ci --ignore-scripts --no-audit --no-fund

install: all
	@cmake --build $(BUILD) --target kiln-installable
	cmake --install $(BUILD) $(if $(PREFIX),--prefix $(PREFIX))

# In a build of its own, since Debian's folder for libraries follows from the prefix.
deb:
	@tools/install-packages build deb
	@$(MAKE) -s $(EDITOR_PACKAGES)
	@cmake -S . -B $(BUILD)-deb -G Ninja --log-level=WARNING -DKILN_TESTS=OFF -DCMAKE_INSTALL_PREFIX=/usr $(CMAKE_OPTIONS)
	@cmake --build $(BUILD)-deb --target package

# These two are too slow, or need too much, for `make test`.
test-packages:
	@tools/install-packages build deb
	tests/shipping/packages.sh

test-slurm: all
	@tools/install-packages slurm
	tests/shipping/slurm.sh $(BUILD)/kiln

# Records what is new in tests/release and in the public interface; see docs/compatibility.md.
freeze: web
	@tools/install-packages test
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=ON $(CMAKE_OPTIONS)
	@cmake --build $(BUILD) --target kiln-installable test-release-bakes
	node tools/interface.mjs native $(BUILD) --add
	node tools/interface.mjs npm web/dist --add
	$(BUILD)/tests/test-release-bakes --add

docs: all
	@tools/install-packages test docs
	node tools/make-docs.mjs $(BUILD)/kiln
	@$(MAKE) -s $(NODE_PACKAGES)
	KILN_BUILD=$(abspath $(BUILD)) node tools/editor-screenshots.mjs

lint: lint-editor
	@tools/install-packages check
	tools/lint

$(EDITOR_PACKAGES): editor/package-lock.json
	@command -v npm >/dev/null || tools/install-packages npm
	cd editor && npm ci --ignore-scripts --no-audit --no-fund

lint-editor: $(EDITOR_PACKAGES)
	cd editor && npm run -s check

include web/targets.mk

clean:
	rm -rf $(BUILD) $(BUILD)-deb $(BUILD)-address $(BUILD)-thread $(BUILD)-fuzzer web/dist
