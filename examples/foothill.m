function mpc = foothill
% An invented 115 kV loop: a large plant at bus 1, and a small, dear one in the town at bus 3.
mpc.version = '2';
mpc.baseMVA = 100;
% bus type Pd Qd Gs Bs area Vm Va kV zone Vmax Vmin
mpc.bus = [
1 3  0 0 0 0 1 1 0 115 1 1.1 0.9;
2 1 25 0 0 0 1 1 0 115 1 1.1 0.9;
3 2 80 0 0 0 1 1 0 115 1 1.1 0.9;
4 1 15 0 0 0 1 1 0 115 1 1.1 0.9;
];
% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
1 0 0 0 0 1 100 1 200 0;
3 0 0 0 0 1 100 1  50 0;
];
% linear, in $/MWh
mpc.gencost = [
2 0 0 2 25 0;
2 0 0 2 90 0;
];
% from to r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
1 2 0 0.05 0 130 0 0 0 0 1 -360 360;
2 3 0 0.04 0 130 0 0 0 0 1 -360 360;
3 4 0 0.04 0 130 0 0 0 0 1 -360 360;
4 1 0 0.06 0 130 0 0 0 0 1 -360 360;
];
