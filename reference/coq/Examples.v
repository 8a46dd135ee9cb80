(** The theorem is not empty: equality is neither trivial nor too fine, and the checker accepts. *)

From Coq Require Import String List Bool NArith.
From Xorunify Require Import Specification.
Import ListNotations.
Local Open Scope string_scope.

Definition with_only group symbols : theory :=
  {| exponentiation := false; diffie_hellman := group; ac := symbols; rules := [] |}.
Definition plain_E := with_only false [].
Definition multisets := with_only false ["union"].
Definition with_products := with_only true [].

Definition X := Var ("X", None).
Definition Y := Var ("Y", None).
Definition a := App "a" [].
Definition b := App "b" [].
Definition f (t : term) := App "f" [t].

Definition asking_in T (s t : term) :=
  {| theory_of := T; equations := [(s, t)]; disequations := [] |}.
Definition asking := asking_in plain_E.

(** ** From the specification alone *)

(** A model with two elements: whether a term holds "a" an odd number of times, near its top. *)
Fixpoint holds_a (t : term) : bool :=
  match t with
  | Xor s t => xorb (holds_a s) (holds_a t)
  | Inv t => holds_a t
  | App symbol _ => String.eqb symbol "a"
  | _ => false
  end.

Lemma equal_terms_agree s t : equal plain_E s t -> holds_a s = holds_a t.
Proof.
  induction 1 as [l r σ I| | | | | | |]; simpl; try congruence.
  repeat destruct I as [[= <- <-]|I]; try easy; simpl; now repeat destruct (holds_a _).
Qed.

Example a_is_not_b : ~ equal plain_E a b.
Proof. now intros E%equal_terms_agree. Qed.

Example a_sum_has_a_solution : solution (asking (Xor X a) b) (meaning [(("X", None), Xor b a)]).
Proof.
  split; [|split; [|easy]].
  - intros name s. cbn [meaning]. now destruct (same_variable _ _).
  - intros s t [[= <- <-]|[]]. cbv -[plain_E].
    set (σ := meaning [(("x", None), b); (("y", None), a); (("z", None), a)]).
    assert (By : forall n τ, let '(l, r) := nth n xor_and_inverse (Xor Zero Zero, Xor Zero Zero) in
                             equal plain_E (subst τ l) (subst τ r)).
    { intros n τ.
      destruct (nth_in_or_default n xor_and_inverse (Xor Zero Zero, Xor Zero Zero)) as [I| ->].
      - destruct (nth _ _ _). now apply by_axiom.
      - apply by_reflexivity. }
    apply by_transitivity with (Xor b (Xor a a)); [exact (By 0 σ)|].
    apply by_transitivity with (Xor b Zero); [|exact (By 2 σ)].
    apply inside_xor; [apply by_reflexivity | exact (By 3 (fun _ => a))].
Qed.

Example a_product_has_a_solution :
  solution (asking_in with_products (mult X Y) a) (meaning [(("X", None), a); (("Y", None), one)]).
Proof.
  split; [|split; [|easy]].
  - intros name s. cbn [meaning]. now repeat destruct (same_variable _ _).
  - intros s t [[= <- <-]|[]]. set (x := Var ("x", None)).
    apply (by_axiom with_products (mult x one) x (fun _ => a)). cbv. auto 7.
Qed.

(** ** By computation, from the theorem *)

From Xorunify Require Checker Correctness.
Import Checker.
Local Open Scope N_scope.

(** The rows are X, a, X + a and f(X + a). The sum of the last and a is the equation plus the
    argument of f, so f(X + a) would have to cancel against a. *)
Definition occurs_check : evidence := {|
  table_size := 4;
  problem_rows :=
    [(0, VarRow ("X", None)); (1, AppRow "a" []); (2, XorRow [0; 1]); (3, AppRow "f" [2])];
  sides := [(0, 3)];
  nodes := [OnAtoms (Cycle [(3, [3; 1])] [])] |}.

Lemma no_solution P e θ : check P [] e = Proved -> ~ solution P θ.
Proof.
  intros [_ Complete]%Correctness.accepted_claims_are_correct. now intros (σ & [] & _)%Complete.
Qed.

Example a_cycle_has_none θ : ~ solution (asking X (f (Xor X a))) θ.
Proof. apply (no_solution _ occurs_check). vm_compute. reflexivity. Qed.

(** An element occurs as often in a + 2 X as in 2 Y. No such counts have it once in a. *)
Definition odd_element : evidence := {|
  table_size := 5;
  problem_rows :=
    [(0, VarRow ("X", None)); (1, AppRow "a" []); (2, AppRow "union" [0; 0; 1]);
     (3, VarRow ("Y", None)); (4, AppRow "union" [3; 3])];
  sides := [(2, 4)];
  nodes :=
    [OnBags (Share "union" [[1]; [0]; [3]] 1 [([(2, 1%Z); (4, (-1)%Z)], [1; 2; -2]%Z)] [[1; 2]] 1);
     OnBags (Starve 0)] |}.

Example an_odd_element_has_none θ :
  ~ solution (asking_in multisets (App "union" [X; X; a]) (App "union" [Y; Y])) θ.
Proof. apply (no_solution _ odd_element). vm_compute. reflexivity. Qed.

(** Modulo 2 the relation of X * X holds only that product, which is a, and holds it once. *)
Definition odd_factor : evidence := {|
  table_size := 3;
  problem_rows := [(0, VarRow ("X", None)); (1, AppRow "mult" [0; 0]); (2, AppRow "a" [])];
  sides := [(1, 2)];
  nodes := [OnProducts (Largest [] [Build_tally [([2], 1%Z)] [(1, 1%Z)] 2] [])] |}.

Example a_square_has_none θ : ~ solution (asking_in with_products (mult X X) a) θ.
Proof. apply (no_solution _ odd_factor). vm_compute. reflexivity. Qed.
