(* Plays one scenario in the extracted model. tests/all/coq/model.rs writes the input and reads the output.

   A scenario is a list of words:
     ALGORITHM n f U, a 0 or 1 for each of opt's four options, and the ports as + and -;
     a count, and that many robots: ID NODE BYZANTINE;
     a count, and that many deeds: ROUND ID MOVE FLAG HEADING, a count, and that many listed IDs;
     a count, and that many choices: ROUND ID VALUE.
   For each round from 1 it prints a line of ID:NODE for the honest robots, with s if settled and t if terminated. *)

module E = Extracted

let rec nat (number : int) : E.nat = if number <= 0 then E.O else E.S (nat (number - 1))

let of_nat : E.nat -> int =
  let rec add total = function E.O -> total | E.S rest -> add (total + 1) rest in
  add 0

let of_node : E.z -> int =
  let rec binary = function E.XH -> 1 | E.XO high -> 2 * binary high | E.XI high -> (2 * binary high) + 1 in
  function E.Z0 -> 0 | E.Zpos digits -> binary digits | E.Zneg digits -> -binary digits

let word () : string = Scanf.scanf " %s" Fun.id
let number () : int = int_of_string (word ())
let yes () : bool = number () = 1
let move () : E.dir option = match number () with 0 -> None | 1 -> Some E.Plus | _ -> Some E.Minus

let rec repeat (times : int) (read : unit -> 'a) : 'a list =
  if times = 0 then [] else let first = read () in first :: repeat (times - 1) read

(* A table by round and robot. *)
let table (read : unit -> 'a) (default : 'a) : E.nat -> E.nat -> 'a =
  let entry () = let round = number () in let id = number () in ((round, id), read ()) in
  let entries = Hashtbl.of_seq (List.to_seq (repeat (number ()) entry)) in
  fun round id -> Option.value (Hashtbl.find_opt entries (of_nat round, of_nat id)) ~default

let deed () : E.dir option * E.display =
  let step = move () in
  let flag = yes () in
  let heading = move () in
  (step, { E.nothing with flag; heading; listed = List.map nat (repeat (number ()) number) })

(* [value] on the IDs, each computed once. *)
let tabulate (ids : int list) (value : int -> 'a) : E.nat -> 'a =
  let values = Array.make (1 + List.fold_left max 0 ids) None in
  List.iter (fun id -> values.(id) <- Some (value id)) ids;
  fun id -> Option.get values.(of_nat id)

let scenario (n : int) : E.scenario =
  let ports = word () in
  let robots = repeat (number ()) (fun () -> let id = number () in let node = number () in (id, (node, yes ()))) in
  let deeds = table deed (None, E.nothing) in
  let choices = table number 0 in
  let ids = List.sort compare (List.map fst robots) in
  { robots = List.map nat ids;
    spare_nodes = nat (n - List.length ids);
    byzantine = tabulate ids (fun id -> snd (List.assoc id robots));
    start = tabulate ids (fun id -> E.Z.of_nat (nat (fst (List.assoc id robots))));
    port = (fun node -> if ports.[of_node node] = '+' then E.Plus else E.Minus);
    lie = (fun round id -> snd (deeds round id));
    byzantine_move = (fun round id -> fst (deeds round id));
    id_choice = (fun round id -> nat (choices round id));
    dir_choice = (fun round id -> if choices round id = -1 then E.Minus else E.Plus) }

(* The recursion of [run], with each world kept in a table. [run] itself would compute it again for every reader. *)
let play (algorithm : 'm E.algorithm) (sc : E.scenario) (last_round : int) : unit =
  let ids = List.map of_nat sc.robots in
  let honest = List.filter (fun id -> not (sc.byzantine id)) sc.robots in
  let world = ref (E.run algorithm sc E.O) in
  let describe id =
    let body = !world id in
    Printf.sprintf "%d:%d%s%s" (of_nat id) (of_node (E.node sc body.place))
      (if body.settled then "s" else "") (if body.terminated then "t" else "") in
  for round = 1 to last_round do
    world := tabulate ids (fun id -> E.play algorithm sc (nat round) !world (nat id));
    print_string (String.concat " " (List.map describe honest) ^ "\n")
  done

(* The last rounds are those of Theorems.v. *)
let () =
  let name = word () in
  let n = number () in
  let f = number () in
  let bound = number () in
  let sweep_resets = yes () in
  let quorum_per_port = yes () in
  let tie_waits = yes () in
  let small_groups_follow = yes () in
  let options : E.reading = { sweep_resets; quorum_per_port; tie_waits; small_groups_follow } in
  let sc = scenario n in
  match name with
  | "rooted" -> play E.rooted sc (n - 1)
  | "opt" -> play (E.opt options (nat n) (nat f)) sc ((4 * n) + 1)
  | "mem-opt" -> play (E.mem_opt (nat n)) sc ((n * n) + n - 1)
  | "mem-opt-known-f" -> play (E.mem_opt_known_f (nat n) (nat f)) sc (((f + 1) * n) + n - 1)
  | "mem-opt-id-bound" -> play (E.mem_opt_id_bound (nat n) (nat bound)) sc ((bound * n) + n - 1)
  | "time-opt" -> play (E.time_opt (nat n)) sc n
  | "guarded" -> play (E.guarded (nat n) (nat f)) sc ((11 * n) + 3)
  | _ -> failwith ("no Coq program for " ^ name)
