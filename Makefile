# The front door. The build itself is CMake's.
BUILD ?= build

.PHONY: all demo test bench lint clean

all:
	@tools/install-packages build
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=OFF $(CMAKE_OPTIONS)
	@cmake --build $(BUILD) --target kiln-cli

demo: all
	$(BUILD)/kiln bake examples/pebbles.oll -o $(BUILD)/demo

test:
	@tools/install-packages build test
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=ON $(CMAKE_OPTIONS)
	@cmake --build $(BUILD)
	ctest --test-dir $(BUILD) --output-on-failure -j $$(nproc)

# `make bench ONLY=oll` runs one. Every benchmark runs, and make fails if any missed a target.
ONLY ?= $(basename $(notdir $(wildcard bench/*.c)))
bench:
	@tools/install-packages build test bench
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DKILN_TESTS=ON $(CMAKE_OPTIONS)
	@cmake --build $(BUILD) --target benchmarks
	@status=0; for name in $(ONLY); do echo; echo "== $$name"; $(BUILD)/bench/bench-$$name || status=1; done; exit $$status

lint:
	@tools/install-packages check
	tools/lint

clean:
	rm -rf $(BUILD)
