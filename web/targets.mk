# The runtime on other targets. The top Makefile includes this; docs/web.md says what each target does.
WEB_PACKAGES = web/node_modules/.package-lock.json
WASM_BUILD = $(BUILD)/wasm

.PHONY: web web-tiny web-example lint-web test-ports

$(WEB_PACKAGES): web/package-lock.json
	@command -v npm >/dev/null || tools/install-packages npm
	cd web && npm ci --ignore-scripts --no-audit --no-fund

web:
	@tools/install-packages build web
	@$(MAKE) -s $(WEB_PACKAGES)
	@cmake -S web/wasm -B $(WASM_BUILD) -G Ninja --log-level=WARNING
	@cmake --build $(WASM_BUILD) --target kiln kiln-meshes
	@cd web && npm run -s build
	@cp $(WASM_BUILD)/kiln.wasm $(WASM_BUILD)/kiln-meshes.wasm web/dist && cp LICENSE web
	@cd web && npm pack --silent --pack-destination $(abspath $(BUILD))

$(WASM_BUILD)/squeeze: web/wasm/squeeze/squeeze.c web/wasm/squeeze/model.h
	$(CC) -std=c11 -O3 -ffp-contract=off $< -o $@

# With PACK, the module has only the operators that those packs use.
TINY = $(if $(PACK),chosen,small)
web-tiny: web
	@$(MAKE) -s $(WASM_BUILD)/squeeze
	@$(if $(PACK),node web/tools/choose-operators.js $(PACK) >$(WASM_BUILD)/chosen.h)
	@cmake --build $(WASM_BUILD) --target kiln-$(TINY) expand
	@$(WASM_BUILD)/squeeze <$(WASM_BUILD)/kiln-$(TINY).wasm >$(WASM_BUILD)/squeezed
	cat $(WASM_BUILD)/expand.wasm $(WASM_BUILD)/squeezed >$(BUILD)/kiln-tiny.wasm

$(BUILD)/materials.kiln: $(wildcard library/*.oll library/parts/*.oll) $(BUILD)/kiln
	$(BUILD)/kiln export library/*.oll -o $@

web-example: all web
	@$(MAKE) -s $(NODE_PACKAGES) $(BUILD)/materials.kiln
	@node web/tools/serve.js $(BUILD)/materials.kiln

lint-web: web
	cd web && npm run -s lint

# $(call build-dump,FOLDER,OPTIONS) builds tests/ports/dump, and with it the runtime alone.
build-dump = cmake -S tests/ports/dump -B $(BUILD)/ports/$(1) -G Ninja --log-level=WARNING -DKILN_WERROR=ON $(2) && \
	cmake --build $(BUILD)/ports/$(1)

test-ports: all lint-web
	@tools/install-packages browser ports
	@$(MAKE) -s $(NODE_PACKAGES) $(BUILD)/materials.kiln
	@$(BUILD)/kiln export $(wordlist 1,20,$(sort $(wildcard library/*.oll))) -o $(BUILD)/twenty.kiln
	@$(MAKE) -s web-tiny PACK=$(BUILD)/twenty.kiln
	@$(call build-dump,aarch64,-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
		-DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_C_FLAGS=-O2)
	@$(call build-dump,windows,-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 \
		-DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix -DCMAKE_C_FLAGS=-Og)
	@$(CC) -O2 -Iinclude tests/ports/dump/dump.c $(BUILD)/libkiln-runtime.a -lm -pthread -o $(BUILD)/ports/dump
	KILN_BUILD=$(abspath $(BUILD)) node --test web/test/*.test.js
