# make dist, make deb and make wheel. Each leaves its package in $(BUILD).
.PHONY: dist deb wheel
PIP ?= python3 -m pip

dist:
	@mkdir -p $(BUILD)
	@test -e .git || { echo "make dist needs a git checkout, and this is none" >&2; exit 1; }
	git archive --prefix=hybridpc-$(VERSION)/ -o $(BUILD)/hybridpc-$(VERSION).tar.gz HEAD

DEB_ROOT = $(abspath $(BUILD))/deb/debian/hybridpc
deb: $(BUILD)/hybridpc $(ARCHIVES) shared
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory install DESTDIR="$(DEB_ROOT)" PREFIX=/usr MPI= \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	lib/packaging/build-deb "$(DEB_ROOT)" $(VERSION) $(ABI) $(BUILD)

wheel:
	BUILD=$(BUILD) $(PIP) wheel --no-deps --wheel-dir $(BUILD) ./lib/python
