using NUnit.Framework.Interfaces;

[assembly: Odometry.Tests.FirstFailure]

namespace Odometry.Tests;

/// <summary>
/// Under mutation, skips what is left of a run once a test has failed. One failure kills a mutant, and the new test
/// platform would run the rest.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class FirstFailureAttribute : Attribute, ITestAction
{
    private static readonly bool Mutating = Environment.GetEnvironmentVariable("Mutating") == "true";
    private static volatile bool failed;

    public ActionTargets Targets => ActionTargets.Suite | ActionTargets.Test;

    public void BeforeTest(ITest test)
    {
        // The host outlives a mutant, so each run starts afresh.
        failed &= !test.IsSuite;
        if (failed)
        {
            Assert.Ignore("An earlier test has killed this mutant.");
        }
    }

    public void AfterTest(ITest test) =>
        failed |= Mutating && !test.IsSuite && TestContext.CurrentContext.Result.Outcome.Status == TestStatus.Failed;
}
