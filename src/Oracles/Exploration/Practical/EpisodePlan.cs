using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>The most episodes in a batch, and about the most observations that it may keep.</summary>
internal readonly record struct BatchLimit(int Episodes, int Visits);

/// <summary>
/// The next batch of episodes. Each follows the policy that removes the most doubt, given the tries that the episodes before it
/// are expected to make. The batch ends when an episode would remove a quarter of what the first does.
/// </summary>
internal static class EpisodePlan
{
    private const double LeastShareOfFirst = 0.25;

    // One policy is played until the tries that it is after have grown by this share.
    private const double Growth = 0.5;

    // Smaller batches cost more in fits and in calls to the environment than they save in episodes.
    private const int LeastEpisodes = 16;
    private const int MostPolicies = 256;

    // Both grow with a model of more pairs than this, as the cost of a batch does. Set on Taxi, which has 45,000.
    private const double SmallModel = 4096;

    // A pair's transitions are kept while a try of it could gain this share of what the batch is after. Long routes that are
    // nearly tied, as in a windy sea, are told apart by tries that episodes make only in passing, so there it is less.
    private const double LeastKeptShare = 1.0 / 3;
    private const double LeastAmongRivals = 1.0 / 16;

    // And up to this many, or the episodes so far for each pair.
    private const int AlwaysKept = 8;

    // And until the next step has so many visits, if its oracle has yet to recognise them.
    private const int LeastVisits = 160;

    // Or so many for each cluster of the widest step. With fewer, Taxi's 300 first states never repeat enough to be found.
    private const int LeastForEachCluster = 8;

    // An episode stops once it has this share of its policy's gain. The rest is spread thin over many steps.
    private const double PlayedShare = 0.9;

    // The observations on either side of a kept try, and the one after.
    private const int VisitsPerTry = 3;

    // Of a gain. Enough to break ties, and too little to change any other choice.
    private const double Jitter = 1e-3;

    /// <summary>A course for each episode, the longest first.</summary>
    public static Course[] Of<T>(
        ClusterModel<T> model,
        Doubt doubt,
        RoundGoal goal,
        long drawn,
        BatchLimit most,
        bool isStalled,
        Seed seed
    )
    {
        int enough = Math.Max(LeastVisits, LeastForEachCluster * TransitionTable.Widest(doubt.Tables));
        bool[] isScant =
        [
            .. doubt.Tables.Select((_, step) => model.Pool[step + 1].Count < enough && !model[step + 1].RecognisesAll),
        ];
        List<Course> courses = Plan(doubt, goal, isScant, drawn, most, seed.CreateStream());

        // Episodes that never arrive where they were sent follow a wrong count, and only keeping them can put it right.
        for (int episode = 0; isStalled && episode < Math.Min(LeastEpisodes, courses.Count); episode++)
        {
            courses[episode] = courses[episode].KeepingAll();
        }

        return [.. courses.OrderByDescending(course => course.LastStep)];
    }

    private static TValue[][] ByPair<TValue>(Doubt doubt, Func<int, int, TValue> value)
    {
        var values = new TValue[doubt.Tables.Length][];
        for (int step = 0; step < values.Length; step++)
        {
            values[step] = new TValue[doubt.Tables[step].Pairs];
            for (int pair = 0; pair < values[step].Length; pair++)
            {
                values[step][pair] = value(step, pair);
            }
        }

        return values;
    }

    // Of one try in the best episode, weighted by how much each gains. An untried pair counts as if it had one try.
    private static double TypicalGain(Doubt doubt)
    {
        double[][] gains = ByPair(doubt, (step, pair) => doubt.Gain(step, pair, doubt.Tries(step, pair) == 0 ? 1 : 0).Alone);
        var best = new GainPlanner(doubt.Tables, gains);
        return best.Tries().Sum(each => each.Chance * Math.Pow(gains[each.Step][each.Pair], 2)) / best.Gain;
    }

    // The tries of which one policy may add the share `Growth`. A top-up stops at those that are due.
    private static double Base(Doubt doubt, RoundGoal goal, int step, int pair, double planned)
    {
        double all = doubt.Tries(step, pair) + planned + 1;
        return goal.IsTopUp
            ? Math.Clamp((doubt.Due(step, pair, goal.Tries) - doubt.Tries(step, pair) - planned) / Growth, 1, all)
            : all;
    }

    private static List<Course> Plan(
        Doubt doubt,
        RoundGoal goal,
        bool[] isScant,
        long drawn,
        BatchLimit most,
        RandomStream random
    )
    {
        double pairs = doubt.Tables.Sum(table => (double)table.Pairs),
            scale = Math.Max(1, pairs / SmallModel),
            least = (doubt.HasRivals ? LeastAmongRivals : LeastKeptShare) * TypicalGain(doubt),
            floor = Math.Max(AlwaysKept, drawn / pairs);

        // A try that is not kept gains nothing. The jitter breaks ties, which would otherwise favour the first actions.
        bool[][] keeps = ByPair(doubt, (_, _) => false);
        double Gain(int step, int pair, double planned)
        {
            (double gain, double inPassing) = doubt.Gain(step, pair, planned);
            keeps[step][pair] = goal.IsTopUp
                ? doubt.Tries(step, pair) + planned < doubt.Due(step, pair, goal.Tries)
                : isScant[step] || doubt.Tries(step, pair) + planned < floor || inPassing >= least;
            gain = keeps[step][pair] ? gain : 0;
            return gain + (Jitter * (gain + (Jitter * least)) * random.NextDouble());
        }

        double[][] gains = ByPair(doubt, (step, pair) => Gain(step, pair, 0)),
            planned = ByPair(doubt, (_, _) => 0.0);
        var plan = new GainPlanner(doubt.Tables, gains);
        (List<Course> courses, double first, double room, int horizon) = ([], 0, most.Visits, doubt.Tables.Length);
        for (int policies = 0; policies < scale * MostPolicies && courses.Count < most.Episodes && room > 0; policies++)
        {
            first = Math.Max(first, plan.Gain);
            if (plan.Gain < LeastShareOfFirst * first && courses.Count >= scale * LeastEpisodes)
            {
                break;
            }

            List<Try> tries = plan.Tries();
            (double collected, double rate, double kept, int lastStep) = (0, 0, 1, 1);
            for (int index = 0; index < tries.Count && collected < PlayedShare * plan.Gain; index++)
            {
                // Past an untried pair the model is silent, and the rest of the episode is free to learn from.
                (int step, int pair, double chance) = tries[index];
                lastStep = Math.Max(lastStep, doubt.Tries(step, pair) == 0 ? horizon : Math.Min(horizon, step + 2));
                collected += chance * gains[step][pair];
                kept += keeps[step][pair] ? chance * VisitsPerTry : 0;
                rate += chance * gains[step][pair] * chance / Base(doubt, goal, step, pair, planned[step][pair]);
            }

            double wanted = Math.Min(room / kept, rate > 0 ? Growth * collected / rate : most.Episodes);
            int count = (int)Math.Clamp(wanted, 1, most.Episodes - courses.Count);
            room -= count * kept;
            courses.AddRange(Enumerable.Repeat(Course.Of(plan, doubt.Tables, keeps, lastStep), count));
            for (int index = 0; index < tries.Count && tries[index].Step < lastStep; index++)
            {
                (int step, int pair, double chance) = tries[index];
                gains[step][pair] = Gain(step, pair, planned[step][pair] += count * chance);
            }

            plan.Replan(firstUnchanged: lastStep);
        }

        return courses;
    }
}
