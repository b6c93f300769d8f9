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

    // Smaller batches cost more in fits and in calls to the environment than they save in episodes.
    private const int LeastEpisodes = 16;
    private const int MostPolicies = 256;

    // Both grow with a model of more pairs than this, as the cost of a batch does. Set on Taxi, which has 45,000.
    private const double SmallModel = 4096;

    // An episode stops once it has this share of its policy's gain. The rest is spread thin over many steps.
    private const double PlayedShare = 0.9;

    // The observations on either side of a kept try, and the one after.
    private const int VisitsPerTry = 3;

    // The parts of a batch that are sorted together. With fewer, a part's episodes would end at steps far apart.
    private const int SortedParts = 8;

    /// <summary>A course for each episode, in parts whose episodes end near one another. Each is planned as it is read.</summary>
    public static IEnumerable<Course[]> Of(Doubt doubt, Demand demand, BatchLimit most, int partSize, bool isStalled) =>
        Courses(doubt, demand, most)
            // Episodes that never arrive where they were sent follow a wrong count, and only keeping them can put it right.
            .Select((course, episode) => isStalled && episode < LeastEpisodes ? course.KeepingAll() : course)
            .Chunk(SortedParts * partSize)
            .SelectMany(courses => courses.OrderByDescending(course => course.LastStep).Chunk(partSize));

    private static IEnumerable<Course> Courses(Doubt doubt, Demand demand, BatchLimit most)
    {
        var policy = new GainPlanner(doubt.Tables, demand.Gains);
        double scale = Math.Max(1, doubt.Pairs / SmallModel);
        double first = 0;
        double room = most.Visits;
        int planned = 0;
        for (int policies = 0; policies < scale * MostPolicies && planned < most.Episodes && room > 0; policies++)
        {
            first = Math.Max(first, policy.Gain);
            if (policy.Gain < LeastShareOfFirst * first && planned >= scale * LeastEpisodes)
            {
                break;
            }

            List<Try> tries = policy.Tries();
            (int firstKept, int lastStep, double episodes, double visits) = Extent(tries, policy.Gain, doubt, demand);
            int count = (int)Math.Clamp(Math.Min(room / visits, episodes), 1, most.Episodes - planned);
            room -= count * visits;
            planned += count;
            var course = Course.Of(policy, doubt.Tables, demand.Keeps, firstKept, lastStep);
            for (int episode = 0; episode < count; episode++)
            {
                yield return course;
            }

            for (int index = 0; index < tries.Count && tries[index].Step < lastStep; index++)
            {
                demand.Plan(tries[index].Step, tries[index].Pair, count * tries[index].Chance);
            }

            policy.Replan(firstUnchanged: Math.Min(lastStep, tries[^1].Step + 1));
        }
    }

    // Where a policy's episodes begin to keep visits and where they stop, how many its pairs have room for, and their visits.
    private static (int FirstKept, int LastStep, double Episodes, double Visits) Extent(
        List<Try> tries,
        double gain,
        Doubt doubt,
        Demand demand
    )
    {
        double collected = 0;
        double rate = 0;
        double visits = 1;
        int lastStep = 1;
        int horizon = doubt.Tables.Length;
        int firstKept = horizon;
        for (int index = 0; index < tries.Count && collected < PlayedShare * gain; index++)
        {
            // Past an untried pair the model is silent, and the rest of the episode is free to learn from.
            (int step, int pair, double chance) = tries[index];
            lastStep = Math.Max(lastStep, doubt.Tries(step, pair) == 0 ? horizon : Math.Min(horizon, step + 2));
            collected += chance * demand.Gains[step][pair];
            if (demand.Keeps[step][pair])
            {
                firstKept = Math.Min(firstKept, step);
                visits += chance * VisitsPerTry;
                rate += chance * demand.Gains[step][pair] * chance / demand.Room(step, pair);
            }
        }

        return (Math.Min(firstKept, lastStep - 1), lastStep, rate > 0 ? collected / rate : 1, visits);
    }
}
