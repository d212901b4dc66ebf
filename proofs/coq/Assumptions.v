(* Lists what the two theorems rest on. "Closed under the global context" means nothing. *)
From Tasep Require Import Statement Theorems.

Check hat_relations_hold : hat_relations.
Print Assumptions hat_relations_hold.

Check master_equation_holds : master_equation.
Print Assumptions master_equation_holds.
