namespace Oracles.Reductions;

/// <summary>
/// The paper's samples are i.i.d., so that any stretch of them is as good as another. A user's may be sorted; in a random order
/// they are again as the paper promises.
/// </summary>
internal static class Shuffle
{
    public static OneContextData<T> Shuffled<T>(this OneContextData<T> data, Seed seed)
    {
        int[] order = Order(Enumerable.Range(0, data.Count), seed);
        return new(data.Contexts.Pick(order, context => context), data.Labels.Pick(order, label => label));
    }

    public static TwoContextData<T> Shuffled<T>(this TwoContextData<T> data, Seed seed)
    {
        int[] order = Order(Enumerable.Range(0, data.Count), seed);
        return new(
            data.First.Pick(order, context => context),
            data.Second.Pick(order, context => context),
            data.Labels.Pick(order, label => label)
        );
    }

    public static int[] Order(IEnumerable<int> samples, Seed seed)
    {
        int[] order = [.. samples];
        seed.Split("order").CreateStream().Shuffle(order);
        return order;
    }

    public static TResult[] Pick<TItem, TResult>(this ReadOnlyMemory<TItem> items, int[] picked, Func<TItem, TResult> convert)
    {
        ReadOnlySpan<TItem> source = items.Span;
        var result = new TResult[picked.Length];
        for (int index = 0; index < picked.Length; index++)
        {
            result[index] = convert(source[picked[index]]);
        }

        return result;
    }
}
