using System.Reflection;
using NUnit.Framework.Interfaces;

[assembly: Odometry.Tests.FixedMutant]

namespace Odometry.Tests;

/// <summary>
/// Under mutation, reads the active mutant once for each run. Stryker's switch reads it from a file at every mutated
/// expression, which makes signal processing several times slower. A version of Stryker with other fields is left as it
/// is.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class FixedMutantAttribute : Attribute, ITestAction
{
    private const BindingFlags Statics = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    public ActionTargets Targets => ActionTargets.Suite;

    public void BeforeTest(ITest test)
    {
        string? path = Environment.GetEnvironmentVariable("STRYKER_MUTANT_FILE");
        if (!File.Exists(path))
        {
            return;
        }

        using var file = new BinaryReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        int mutant = file.ReadInt32();
        IEnumerable<Assembly> parts = GetType()
            .Assembly.GetReferencedAssemblies()
            .Where(name => name.FullName.StartsWith("Odometry.", StringComparison.Ordinal))
            .Select(Assembly.Load);
        foreach (Type control in parts.SelectMany(part => part.GetTypes()).Where(type => type.Name == "MutantControl"))
        {
            if (
                control.GetField("ActiveMutant", Statics) is { } active
                && control.GetField("_cachedMutantFilePath", Statics) is { } source
                && control.GetField("_mutantFilePathCached", Statics) is { } known
            )
            {
                active.SetValue(null, mutant);
                source.SetValue(null, "");
                known.SetValue(null, true);
            }
        }
    }

    public void AfterTest(ITest test) { }
}
