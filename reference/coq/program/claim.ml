(* The problem and the unifiers of a proof, as terms of the specification. *)

open Verified
open Stdlib
open Json

type t = { name : string option; terms : term array; problem : problem; unifiers : bindings list }

let chars s = List.of_seq (String.to_seq s)
let string chars = String.of_seq (List.to_seq chars)

let name json s =
  let letter = function 'a' .. 'z' | 'A' .. 'Z' | '_' | '\128' .. '\255' -> true | _ -> false in
  let word c = letter c || c = '\'' || ('0' <= c && c <= '9') in
  let reserved = List.mem s [ ""; "_"; "problem"; "vars"; "consts"; "let"; "XOR" ] in
  if reserved || not (letter s.[0] && String.for_all word s) then malformed json "this is no name";
  chars s

let own_name json s =
  if List.mem s [ "xor"; "inv"; "pair"; "enc" ] then malformed json ("a wrong use of " ^ s);
  name json s

let variable ~version json key = match String.split_on_char ':' key with
  | [ x; sort ] when version > 1 -> own_name json x, Some (name json sort)
  | _ -> own_name json key, None

let before count terms json =
  if number json >= count then malformed json "no term before this has that number";
  terms.(number json)

let term terms = before (Array.length terms) terms

let row ~version earlier json = match json.value with
  | `List (_ :: _) -> (
      match text (List.hd (items json)), map earlier (List.tl (items json)) with
      | "xor", ts -> balanced (fun s t -> Xor (s, t)) Zero ts
      | "inv", [ t ] -> Inv t
      | (("pair" | "enc") as f), ([ _; _ ] as ts) -> App (chars f, ts)
      | f, ts -> App (own_name json f, ts))
  | _ ->
      let key = if version > 1 && has "const" json then "const" else "var" in
      only ~version [ key ] ~since_2:[ "sort" ] json;
      let x = own_name json (text (field key json)) in
      let sort () = name json (text (field "sort" json)) in
      if key = "const" then Const (x, sort ())
      else Var (x, if version > 1 && has "sort" json then Some (sort ()) else None)

let table ~version json =
  let terms = Array.make (List.length (items json)) Zero in
  List.iteri (fun i json -> terms.(i) <- row ~version (before i terms) json) (items json);
  terms

let bindings ~version terms json =
  map (fun (x, t) -> variable ~version json x, term terms t) (members json)

let theory ~version terms json =
  only ~version ([ "use"; "rules" ] @ if version > 2 then [ "ac" ] else []) json;
  let use = field "use" json |> list (fun name ->
    if List.mem_assoc (chars (text name)) named_rules then chars (text name)
    else malformed name "no theory has this name") in
  let named = List.concat_map snd (List.filter (fun (name, _) -> List.mem name use) named_rules) in
  let add rules rule =
    let rules = if List.mem rule rules then rules else rules @ [ rule ] in
    if List.length rules > 100 then malformed json "more than the limit of 100 rules" else rules in
  let uses name = List.mem (chars name) use in
  let ac = if has "ac" json then list (fun f -> own_name f (text f)) (field "ac" json) else [] in
  { exponentiation = uses "exponentiation";
    diffie_hellman = uses "diffie-hellman";
    ac = List.sort_uniq compare (if uses "multisets" then chars "union" :: ac else ac);
    rules = List.fold_left add named (list (pair (term terms)) (field "rules" json)) }

let read ~version json =
  let keys = [ "name"; "terms"; "equations"; "unifiers"; "nodes" ] in
  only ~version keys ~since_2:[ "theory"; "disequations" ] json;
  let terms = table ~version (field "terms" json) and name = field "name" json in
  let pairs = list (pair (term terms)) in
  let optional k read none = if version > 1 && has k json then read (field k json) else none in
  let plain = { exponentiation = false; diffie_hellman = false; ac = []; rules = [] } in
  { name = (if name.value = `Null then None else Some (text name));
    terms;
    problem =
      { theory_of = optional "theory" (theory ~version terms) plain;
        equations = pairs (field "equations" json);
        disequations = optional "disequations" pairs [] };
    unifiers = list (bindings ~version terms) (field "unifiers" json) }
