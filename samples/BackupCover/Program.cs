// Why PCE has rounds. A policy for the prize strays one rung above what its round could roll in to. The backup cover Γ
// hands that policy to the next round, which learns to climb from there. Rounds that start afresh stay at the bottom.
using Oracles;
using Oracles.Exploration;
using Oracles.Regression;
using static System.FormattableString;

const int Rounds = 8;

IReadOnlyList<PolicyCover<int>> Explore(int rounds, Seed seed) =>
    new Pce<int>(new TabularRegression<int>(), Ladder.Setting with { Rounds = rounds })
        .Explore(Ladder.Mdp, new() { States = 3 }, new() { Seed = seed })
        .Rounds;

string Describe(PolicyCover<int> cover) => Invariant($"rung {Ladder.HighestRung(cover)}, prize {Ladder.Prize(cover):0.00}");

Console.WriteLine($"The best policy climbs to rung {Ladder.Horizon - 1}, and wins the last prize for certain.\n");
Console.WriteLine($"{"round",5}   {"with the backup cover",-24}without");
foreach ((int index, PolicyCover<int> round) in Explore(Rounds, seed: 0).Index())
{
    Console.WriteLine($"{index + 1,5}   {Describe(round),-24}{Describe(Explore(rounds: 1, seed: index)[0])}");
}
