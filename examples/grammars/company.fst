0	1	our	0.9
0	1	hour	0.5
1	2	company
2	3	is	0.7
2	3	his	0.6
3	4	training	0.4
3	4	draining	1.1
4	5	workers
5	6	<eps>	0.1
6
