# Needs Coq 8.16, MathComp 1.15 and its zify. On Debian 12:
#   apt-get install coq libcoq-mathcomp-algebra libcoq-mathcomp-zify
COQC = coqc -noglob -Q . Tasep -w -ambiguous-paths,-notation-overridden

.PHONY: check clean

# Coq accepts a file with axioms or admitted steps, so its answer is checked too.
check: Theorems.vo
	$(COQC) Assumptions.v > assumptions.log
	@cat assumptions.log
	@test "$$(grep -c -x 'Closed under the global context' assumptions.log)" = 2

%.vo: %.v
	$(COQC) $<

Blocks.vo Stationarity.vo: Statement.vo Expand.vo
Induction.vo: Blocks.vo
Theorems.vo: Induction.vo Stationarity.vo

clean:
	rm -f *.vo *.vos *.vok .*.aux .lia.cache assumptions.log
