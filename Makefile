LINT_VERSION := v2.15.0
LINT         := $(CURDIR)/bin/golangci-lint-$(LINT_VERSION)
EXAMPLES     := $(dir $(wildcard examples/*/go.mod))
FUZZTIME     ?= 30s
BENCH        ?= .

.PHONY: test race examples vet lint fuzz bench bin/conset

test:
	go test ./...

race:
	go test -race ./...

# The released libraries and Redis, then the races that need the scheduler.
examples: bin/conset
	for module in $(EXAMPLES); do go -C $$module test ./... || exit; done
	for module in older newer; do (cd examples/$$module && GOMAXPROCS=1 $(CURDIR)/bin/conset test ./...) || exit; done

vet:
	for module in . $(EXAMPLES); do go -C $$module build ./... && go -C $$module vet ./... || exit; done

lint: $(LINT)
	for module in . $(EXAMPLES); do (cd $$module && $(LINT) run ./...) || exit; done

# The long tests, then each fuzz target for FUZZTIME.
fuzz:
	CONSET_LONG=1 go test -timeout 0 ./...
	for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package || exit; \
		done; \
	done

# Set FASTLIN to the path of a fastlin binary to run it side by side.
bench: bin/conset
	go test -p 1 -timeout 0 -run '^$$' -bench '$(BENCH)' ./...
	for module in older newer; do (cd examples/$$module && $(CURDIR)/bin/conset test -timeout 0 -run '^$$' -bench '$(BENCH)' ./...) || exit; done

bin/conset:
	go build -o $@ ./cmd/conset

$(LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@
