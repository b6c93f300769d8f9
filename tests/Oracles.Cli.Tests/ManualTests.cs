using System.Text.RegularExpressions;

namespace Oracles.Cli.Tests;

public sealed partial class ManualTests
{
    private static readonly string[] Pages =
    [
        Path.Combine(Tool.Repository, "README.md"),
        .. Directory.GetFiles(Path.Combine(Tool.Repository, "docs"), "*.md"),
    ];

    [Fact]
    public void Every_example_is_part_of_a_compiled_sample()
    {
        string[] samples =
        [
            .. Directory
                .GetFiles(Path.Combine(Tool.Repository, "samples"), "*.cs", SearchOption.AllDirectories)
                .Select(file => Unindented(File.ReadAllText(file))),
        ];
        Pages
            .SelectMany(page => Example().Matches(File.ReadAllText(page)))
            .Select(match => Unindented(match.Groups[1].Value))
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(example => samples.Any(sample => sample.Contains(example)));
    }

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Pages
            .SelectMany(page =>
                Link()
                    .Matches(File.ReadAllText(page))
                    .Select(match => Path.Combine(Path.GetDirectoryName(page), match.Groups[1].Value))
            )
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(path => Path.Exists(path));

    private static string Unindented(string code) => string.Join('\n', code.Trim().Split('\n').Select(line => line.Trim()));

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex Link();
}
