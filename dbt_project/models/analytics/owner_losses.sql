with losses as (
    {{ group_losses() }}
)

select * from losses
where owner != 'All'
