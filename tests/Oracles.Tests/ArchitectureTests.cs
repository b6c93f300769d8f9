using Mono.Cecil;

namespace Oracles.Tests;

/// <summary>Reads the compiled library, so that neither a full name nor a lambda can slip past.</summary>
public sealed class ArchitectureTests
{
    private static readonly ModuleDefinition Library = ModuleDefinition.ReadModule(typeof(Seed).Assembly.Location);

    [Theory]
    [InlineData("Oracles", "Oracles.Numerics Oracles.Sampling")]
    [InlineData("Oracles.Numerics", "")]
    [InlineData("Oracles.Sampling", "Oracles.Numerics")]
    [InlineData("Oracles.Planning", "Oracles.Numerics Oracles.Reductions Oracles.Sampling")]
    [InlineData("Oracles.Reductions", "Oracles.Numerics")]
    [InlineData("Oracles.Regression", "Oracles.Numerics")]
    [InlineData("Oracles.Exploration", "Oracles.Numerics Oracles.Planning Oracles.Reductions Oracles.Sampling")]
    public void Algorithms_and_oracles_cannot_see_simulators_or_one_another(string part, string allowed) =>
        UsedBy(part)
            .Select(type => type.Namespace)
            .Distinct()
            .Should()
            .Contain("Oracles")
            .And.BeSubsetOf([part, "Oracles", .. allowed.Split(' ')]);

    [Fact]
    public void Regression_knows_nothing_of_MDPs() =>
        UsedBy("Oracles.Regression")
            .Should()
            .NotContain(type => new[] { "Environment", "Episode", "Policy", "Explor", "Reward" }.Any(type.Name.Contains));

    [Fact]
    public void The_scan_finds_a_dependency_where_there_is_one() =>
        UsedBy("Oracles.Evaluation").Should().Contain(type => type.Name == "HiddenModel");

    private static TypeReference Outermost(TypeReference type) =>
        type.DeclaringType is null ? type : Outermost(type.DeclaringType);

    private static IEnumerable<TypeReference> UsedBy(string part) =>
        Library
            .GetTypes()
            .Where(type => Outermost(type).Namespace == part)
            .SelectMany(type =>
                type.Fields.Select(field => field.FieldType)
                    .Concat(type.Interfaces.Select(each => each.InterfaceType))
                    .Append(type.BaseType)
                    .Concat(type.Methods.SelectMany(Mentions))
            )
            .SelectMany(Unfold)
            .Select(Outermost)
            .Where(type => type.Namespace.StartsWith("Oracles", StringComparison.Ordinal));

    private static IEnumerable<TypeReference> Mentions(MethodDefinition method) =>
        method
            .Parameters.Select(parameter => parameter.ParameterType)
            .Append(method.ReturnType)
            .Concat(
                (method.Body?.Instructions ?? []).SelectMany(instruction =>
                    instruction.Operand switch
                    {
                        TypeReference type => [type],
                        GenericInstanceMethod call => call.GenericArguments.Append(call.DeclaringType),
                        MemberReference member => [member.DeclaringType],
                        _ => [],
                    }
                )
            );

    private static IEnumerable<TypeReference> Unfold(TypeReference type) =>
        type switch
        {
            null or GenericParameter => [],
            GenericInstanceType generic => generic.GenericArguments.SelectMany(Unfold).Append(generic.ElementType),
            TypeSpecification wrapped => Unfold(wrapped.ElementType),
            _ => [type],
        };
}
