# What `make demo` and `make test` install if it is missing. Plain `make` installs nothing.
DEBIAN_PACKAGES = gcc libc6-dev libsuitesparse-dev libopenblas-openmp-dev libcjson-dev \
	libcmocka-dev zlib1g-dev libzstd-dev
FEDORA_PACKAGES = gcc suitesparse-devel openblas-devel lapack-devel cjson-devel libcmocka-devel \
	zlib-devel libzstd-devel
HOMEBREW_PACKAGES = gcc suite-sparse openblas cjson cmocka zstd

.PHONY: packages dependencies-present
packages:
	@$(MAKE) -s dependencies-present 2>/dev/null || .ci/packages $(DEBIAN_PACKAGES) || { \
		echo "hybridpc needs some libraries. Run one of these, then try again:"; \
		echo "  sudo apt-get install $(DEBIAN_PACKAGES)"; \
		echo "  sudo dnf install $(FEDORA_PACKAGES)"; \
		echo "  brew install $(HOMEBREW_PACKAGES)"; exit 1; } >&2

dependencies-present:
	@mkdir -p $(BUILD) && echo 'int main(void) { return 0; }' | \
		$(LINK) $(CHOLMOD_CFLAGS) $(CPPFLAGS) -x c - -x none \
		$(addprefix -include ,cholmod.h cjson/cJSON.h zlib.h zstd.h) \
		$(LIBS) -lcmocka -lldl -o $(BUILD)/dependencies-present
