namespace Oracles.Onnx;

/// <summary>
/// The whole model. Every decoder runs, the policy and the step pick one of their answers, and one long table gives the action.
/// There are no branches, loops or doubles, which some runtimes lack.
/// </summary>
internal static class PolicyModel
{
    private const string Policy = "policy";
    private const string Step = "step";
    private const string Observations = "observations";
    private const string Batch = "batch";

    public static Message Of(IReadOnlyList<IPolicy<RealVector>> policies, string numbers)
    {
        var graph = new Graph();
        var decoders = new Decoders(graph, Observations);
        Rule[][] rules = [.. policies.Select(new Rules(graph, decoders).Of)];

        // The number after the last action stands for a uniform choice.
        int actions = policies[0].ActionCount;
        string action = Action(graph, rules, uniform: new(decoders.Single, [actions]));
        string all = graph.Constant([.. Enumerable.Range(0, actions).Select(each => (long)each)], actions);
        string oneHot = graph.Cast(graph.Apply("Equal", [action, all]), ElementType.Float);
        string isUniform = graph.Apply("Equal", [action, graph.Scalar(actions)]);
        string probabilities = graph.Apply("Where", [isUniform, graph.Constant([1f / actions]), oneHot]);

        graph.Input(Policy, ElementType.Int64);
        graph.Input(Step, ElementType.Int64);
        graph.Input(Observations, ElementType.Float, Batch, (object?)decoders.Dimension ?? "dimension");
        graph.Output("probabilities", probabilities, ElementType.Float, Batch, actions);
        return graph.ToModel("policies", numbers);
    }

    private static string Action(Graph graph, Rule[][] rules, Rule uniform)
    {
        int steps = rules.Max(own => own.Length) + 1;
        Rule[] grid = [.. rules.SelectMany(own => own.Concat(Enumerable.Repeat(uniform, steps - own.Length)))];
        var columns = grid.Select(rule => rule.Cells).Distinct().Index().ToDictionary(cells => cells.Item, cells => cells.Index);
        (int[] table, int[] starts) = Join(grid);

        string place = Place(graph, rules.Length, steps);
        string column = graph.LookUp(Array.ConvertAll(grid, rule => columns[rule.Cells]), place);
        string answers = graph.Apply("Concat", columns.OrderBy(each => each.Value).Select(each => each.Key.Tensor), ("axis", 1));
        string cell = graph.Apply("Gather", [answers, column], ("axis", 1));
        return graph.LookUp(table, graph.Apply("Add", [graph.LookUp(starts, place), cell]));
    }

    // Where the rule is in the grid, as a list of one. A negative index would count from the end, so it is made too large.
    private static string Place(Graph graph, int policies, int steps)
    {
        string step = graph.Apply("Sub", [graph.Apply("Min", [Step, graph.Scalar(steps)]), graph.Scalar(1)]);
        string policy = graph.Apply("Min", [Policy, graph.Scalar(policies)]);
        string place = graph.Apply("Add", [graph.Apply("Mul", [policy, graph.Scalar(steps)]), step]);
        string isNegative = graph.Apply("Less", [graph.Apply("Min", [policy, step]), graph.Scalar(0)]);
        return graph.Apply("Where", [isNegative, graph.Constant([(long)policies * steps], 1), place]);
    }

    // The rules' actions end to end, with equal lists kept once, and where each rule's start.
    private static (int[] Table, int[] Starts) Join(Rule[] rules)
    {
        var known = new Dictionary<int[], int>(
            EqualityComparer<int[]>.Create(
                (left, right) => left.AsSpan().SequenceEqual(right),
                list => list.Aggregate(0, HashCode.Combine)
            )
        );
        var table = new List<int>();
        foreach (int[] actions in rules.Select(rule => rule.Actions))
        {
            if (known.TryAdd(actions, table.Count))
            {
                table.AddRange(actions);
            }
        }

        return ([.. table], Array.ConvertAll(rules, rule => known[rule.Actions]));
    }
}
