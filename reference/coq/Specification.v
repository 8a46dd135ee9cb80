(** * What the verified checker proves

    This file is all the mathematics that a reader must believe. It ends with [correct], and
    Correctness.v shows that whatever the checker accepts is [correct]. *)

From Coq Require Import String List.
Import ListNotations.

(** ** Terms *)

Definition sort := string.

(** A variable is a name, perhaps with a sort. *)
Definition variable : Type := string * option sort.

(** A symbol may be applied to any number of arguments. With none, it is a constant without a sort.
    Pairs and encryptions are applications of "pair" and "enc". *)
Inductive term :=
| Var (x : variable)
| Const (name : string) (s : sort)
| Zero
| Xor (s t : term)
| Inv (t : term)
| App (symbol : string) (arguments : list term).

Fixpoint variables (t : term) : list variable :=
  match t with
  | Var x => [x]
  | Const _ _ | Zero => []
  | Xor s t => variables s ++ variables t
  | Inv t => variables t
  | App _ ts => flat_map variables ts
  end.

(** ** Substitutions *)

Definition substitution := variable -> term.

Fixpoint subst (σ : substitution) (t : term) : term :=
  match t with
  | Var x => σ x
  | Const _ _ | Zero => t
  | Xor s t => Xor (subst σ s) (subst σ t)
  | Inv t => Inv (subst σ t)
  | App f ts => App f (map (subst σ) ts)
  end.

Definition sort_of (t : term) : option sort :=
  match t with Var (_, s) => s | Const _ s => Some s | _ => None end.

(** A variable of a sort stands for a variable or a constant of that sort. *)
Definition well_sorted (σ : substitution) : Prop :=
  forall name s, sort_of (σ (name, Some s)) = Some s.

(** A finite substitution is written as a list of bindings. It leaves other variables alone. *)
Definition bindings := list (variable * term).

Definition same_variable (x y : variable) : {x = y} + {x <> y}.
Proof. repeat (apply string_dec || decide equality). Defined.

Fixpoint meaning (b : bindings) : substitution := fun x =>
  match b with
  | [] => Var x
  | (y, t) :: rest => if same_variable x y then t else meaning rest x
  end.

(** ** Theories *)

Definition equation : Type := term * term.

(** A rewrite rule counts as an equation here. Its direction matters only to the checker. *)
Record theory :=
  { exponentiation : bool; diffie_hellman : bool; ac : list string; rules : list equation }.

Definition exp (base factor : term) := App "exp" [base; factor].
Definition root (base factor : term) := App "root" [base; factor].
Definition mult (s t : term) := App "mult" [s; t].
Definition recip (t : term) := App "recip" [t].
Definition one := App "one" [].
Definition neutral := App "neutral" [].

Section Axioms.
  Let x := Var ("x"%string, None).
  Let y := Var ("y"%string, None).
  Let z := Var ("z"%string, None).

  Definition xor_and_inverse : list equation :=
    [ (Xor (Xor x y) z, Xor x (Xor y z));
      (Xor x y, Xor y x);
      (Xor x Zero, x);
      (Xor x x, Zero);
      (Inv (Inv x), x) ].

  Definition powers : list equation :=
    [ (exp (exp x y) z, exp (exp x z) y);
      (root (exp x y) y, x);
      (exp (root x y) y, x) ].

  Definition associative_and_commutative (f : string) : list equation :=
    [ (App f [App f [x; y]; z], App f [x; App f [y; z]]);
      (App f [x; y], App f [y; x]) ].

  (** Beside these, "mult" is associative and commutative. *)
  Definition products : list equation :=
    [ (mult x one, x);
      (mult x (recip x), one);
      (exp x one, x);
      (exp (exp x y) z, exp x (mult y z));
      (exp neutral x, neutral);
      (root x y, exp x (recip y)) ].
End Axioms.

Definition ac_symbols (T : theory) : list string :=
  (if diffie_hellman T then ["mult"%string] else []) ++ ac T.

Definition axioms (T : theory) : list equation :=
  xor_and_inverse ++ (if exponentiation T then powers else [])
  ++ (if diffie_hellman T then products else [])
  ++ flat_map associative_and_commutative (ac_symbols T) ++ rules T.

(** Equality is the least congruence that holds every instance of an axiom. An AC symbol with more
    than two arguments groups them to the right. *)
Inductive equal (T : theory) : term -> term -> Prop :=
| by_axiom l r σ : In (l, r) (axioms T) -> equal T (subst σ l) (subst σ r)
| by_grouping f s t u rest :
    In f (ac_symbols T) -> equal T (App f (s :: t :: u :: rest)) (App f [s; App f (t :: u :: rest)])
| by_reflexivity t : equal T t t
| by_symmetry s t : equal T s t -> equal T t s
| by_transitivity s t u : equal T s t -> equal T t u -> equal T s u
| inside_xor s s' t t' : equal T s s' -> equal T t t' -> equal T (Xor s t) (Xor s' t')
| inside_inv s t : equal T s t -> equal T (Inv s) (Inv t)
| inside_app f before s t after :
    equal T s t -> equal T (App f (before ++ s :: after)) (App f (before ++ t :: after)).

(** ** Problems *)

Record problem := { theory_of : theory; equations : list equation; disequations : list equation }.

Definition variables_of (P : problem) : list variable :=
  flat_map (fun '(s, t) => variables s ++ variables t) (equations P ++ disequations P).

Definition solution (P : problem) (θ : substitution) : Prop :=
  well_sorted θ /\
  (forall s t, In (s, t) (equations P) -> equal (theory_of P) (subst θ s) (subst θ t)) /\
  (forall s t, In (s, t) (disequations P) -> ~ equal (theory_of P) (subst θ s) (subst θ t)).

(** θ is an instance of σ, on the variables of the problem. *)
Definition instance_of (P : problem) (θ σ : substitution) : Prop :=
  exists δ, well_sorted δ /\
    forall x, In x (variables_of P) -> equal (theory_of P) (θ x) (subst δ (σ x)).

(** The unifiers are sound, and they are complete. *)
Definition correct (P : problem) (unifiers : list bindings) : Prop :=
  (forall σ, In σ unifiers -> solution P (meaning σ)) /\
  (forall θ, solution P θ -> exists σ, In σ unifiers /\ instance_of P θ (meaning σ)).
