# Makes the data of a release's backup and data folder. build/store-release gives it `plm` and an empty folder $work.
echo 'effectivity_formats: [{ kind: lot, format: pattern, prefix: L, digits: 3 }]' >"$work/formats.yaml"
for file in examples/*.yaml "$work/formats.yaml"; do plm apply "$file"; done
plm user add ann --group engineers
plm password ann <<<'a stored password'
ann=$(plm token create ann --days 36000)

plm import examples/bench-mill.csv
plm state set released BM-1000 --recursive
plm domain assign /products/pumps BM-1411
plm baseline create first-build BM-1000
plm view branch Manufacturing BM-1420
plm create DRAWING-1 --type document
plm checkout DRAWING-1
echo 'A drawing' >"$work/drawing.txt"
plm file add DRAWING-1 "$work/drawing.txt"
plm checkin DRAWING-1

# The first notice is released. The second has one of its two approvals.
for n in 1 2; do
  plm change create --number "CN-$n" --title "Another nut"
  plm change add "CN-$n" BM-1410 --context BM-1000 --serial "${n}00-"
  plm checkout BM-1410
  plm line set BM-1410 BM-1416 --quantity $((n + 1))
  plm checkin BM-1410
  plm change submit "CN-$n" --approver ann $([ $n -eq 1 ] || echo --approver admin)
  PLM_TOKEN=$ann plm task complete --object "CN-$n" --vote approve
done

# A process that waits for an event, work in a sandbox, and a working copy.
plm process start quote BM-1411 --role buyer=ann
PLM_TOKEN=$ann plm task complete --object BM-1411 --set price=120
plm sandbox create trial
plm sandbox checkout trial BM-1100
plm create SEAL-2 --sandbox trial
plm line add BM-1100 SEAL-2 --sandbox trial
plm create --type gear --set teeth=20
plm checkout GEAR-0001

# Signatures on all that an iteration can hold, with text that JSON escapes and names that sort in several ways.
plm create R-1 R-2 R-3 C-1 WIRE-1
plm state set released R-1 R-2 R-3 C-1 WIRE-1 DRAWING-1
plm create SPEC-1 --type document
plm state set released SPEC-1
plm create PCB-1 --name Board --set mass=12.50 --set cost=3
plm create HOUSING-1 --type casting --set mass='1.5 kg'
echo 'Layers: 4' >"$work/a.txt"
echo 'Größe <5 µm>' >"$work/Zeichnung-ä.txt"
for part in PCB-1 HOUSING-1; do
  plm checkout $part
  plm line add $part R-1 --quantity 3 --find-number 10 --designators 'R10, R2, R1' --substitute R-3 \
    --set zone='Ä+<1>' --set Note='"a"&\b'
  plm line set $part R-1 --substitute R-2
  plm line add $part C-1 --find-number 20 --designators C1
  plm line add $part C-1 --find-number 21 --designators C2 --fitted no
  plm line add $part WIRE-1 --quantity 0.250 --unit m
  plm line add $part R-2 --quantity 0
  plm file add $part "$work/a.txt"
  plm file add $part "$work/Zeichnung-ä.txt"
  plm link add $part SPEC-1 --kind references
  plm link add $part DRAWING-1 --kind describes
  plm checkin $part --note Complete
done

# One is signed at a gate, and waits there. The other is released, and its next revision has one of two approvals.
plm state submit HOUSING-1
PLM_TOKEN=$ann plm state vote HOUSING-1 --vote approve --met stress --met supplier --password <<<'a stored password'
plm change create --number CN-3 --title Board
plm change add CN-3 PCB-1
plm change submit CN-3 --approver ann
PLM_TOKEN=$ann plm task complete --object CN-3 --vote approve
plm change create --number CN-4 --title Wire
plm change add CN-4 PCB-1 --context PCB-1 --lot 7-
plm checkout PCB-1
plm line set PCB-1 WIRE-1 --quantity 0.3
plm checkin PCB-1
plm change submit CN-4 --approver ann --approver admin
PLM_TOKEN=$ann plm task complete --object CN-4 --vote approve
