namespace Odometry.Voter.Tests;

public class StateChartTests
{
    [Test]
    [Category("SR20")]
    public void A_change_of_state_allocates_nothing()
    {
        var chart = new StateChart();
        long before = GC.GetAllocatedBytesForCurrentThread();
        chart.Apply(Trigger.Agreement);
        chart.Apply(Trigger.NoMeasurement);
        chart.Apply(Trigger.Failure);
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.That((chart.State, bytes), Is.EqualTo((UnitState.Safe, 0)));
    }
}
